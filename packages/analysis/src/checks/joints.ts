// Warns of cells that touch but are not joined, unless the problem shows that this is known.

import { nodesOfDofs } from "@ritzfem/assembly/internal";
import { describePoint } from "@ritzfem/dof/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { type Bank, type Seam, seamsOf, type Touch, touchesOf } from "@ritzfem/mesh/internal";
import { isWallName } from "@ritzfem/meshing/internal";
import type { ModelResidual } from "../equations/model-residual.ts";
import type { Located, Settings } from "../settings.ts";
import type { Supports } from "../supports.ts";
import type { Warnings } from "../warnings.ts";
import { unjoinedLowerCell } from "./lower-joints.ts";

/** The nodes that equations, elements or contacts tie to other nodes. */
function tiedNodes(
  { links, constraints: { space, equations } }: Supports,
  { elements, contacts }: ModelResidual,
): Set<number> {
  const tied = new Set<number>();
  const ties = links.all.filter(({ holds, constraint }) => !holds && !constraint?.periodic);
  const nodeOf = ties.length > 0 || elements ? nodesOfDofs(space) : [];
  for (const { first, end } of ties) for (const dof of equations.dofsOf(first, end)) tied.add(nodeOf[dof]);
  for (const dofs of elements?.links ?? [])
    if (dofs.some((dof) => nodeOf[dof] !== nodeOf[dofs[0]])) for (const dof of dofs) tied.add(nodeOf[dof]);
  for (const { faces } of contacts?.pairs ?? []) for (const node of faces.nodes) tied.add(node);
  return tied;
}

/** Tells whether some selections name a bank on purpose. The boundary and a grid's walls take in a seam by accident. */
function namedBanks(mesh: Mesh, selections: readonly Selector[], touches: readonly Touch[]): (bank: Bank) => boolean {
  const touching = new Set(touches.flatMap(({ banks }) => banks.map(({ side }) => side)));
  const sides = new Set<number | undefined>();
  const nodes = new Set<number>();
  for (const selection of new Set(selections.flat())) {
    const region = mesh.region(selection);
    const isAutomatic = selection === "boundary" || isWallName(selection) || typeof selection === "function";
    if (isAutomatic && !region.sides.every((side) => touching.has(side))) continue;
    for (const side of region.sides) sides.add(side);
    if (mesh.dimension === 1 || region.sides.length + region.cells.length === 0)
      for (const node of region.nodes) nodes.add(node);
  }
  return ({ side, vertices }) => sides.has(side) || vertices.every((vertex) => nodes.has(vertex));
}

function describeSeams(mesh: Mesh, seams: readonly Seam[]): string {
  const [{ kind, touches }] = seams;
  const { point, banks } = touches[touches.length >> 1];
  const cells = banks.map(({ cell }) => mesh.cellNumber(cell)).join(" and ");
  const more = seams.length > 1 ? `, and in ${seams.length - 1} more place${seams.length > 2 ? "s" : ""}` : "";
  const place = `at ${describePoint(point.slice(0, mesh.coordinateDimension))}, between cells ${cells}${more}`;
  if (mesh.dimension === 1)
    return `Lines of ${mesh.name} touch but are not joined, ${place}. Nothing passes between them. Give them a common node there, or tie them by "constraints".`;
  if (kind === "diagonal")
    return `Faces of ${mesh.name} share their corners but are cut differently, ${place}. The solution is not continuous there. Put pyramids between quadrilateral and triangular faces, and cut each quadrilateral along one diagonal.`;
  const remedy = "Give both the same nodes there (in Gmsh, by Coherence or BooleanFragments)";
  if (kind === "parts")
    return `Parts of ${mesh.name} touch but are not joined, ${place}. Nothing passes through those sides. ${remedy}, or tie them by "constraints" or by a "tie" among the "interactions". If they are meant to be apart, put a condition on those sides.`;
  const fault = kind === "hanging" ? "hanging nodes" : "duplicate nodes";
  return `Cells of ${mesh.name} touch but are not joined, ${place}: they have ${fault}, which act as a crack. ${remedy}. If a crack is meant, put a condition on its sides.`;
}

export function checkJoints(
  problem: Settings & { readonly conditions?: readonly Located[] },
  supports: Supports,
  residual: ModelResidual,
  warnings: Warnings,
): void {
  const { mesh, conditions = [], constraints = [] } = problem;
  const loose = mesh.origin && unjoinedLowerCell(supports.constraints.space, tiedNodes(supports, residual));
  if (loose) warnings.add(loose);
  const touches = mesh.whole ? [] : touchesOf(mesh);
  if (touches.length === 0) return;
  const selections = [
    ...conditions.flatMap(({ on }) => on ?? []),
    ...constraints.flatMap(({ periodic = [], slide = [] }) => [periodic, slide].flat()),
    ...supports.links.meshTies.flatMap(({ groups }) => groups),
    // A kind of physics may pick sides by itself, but not by name.
    ...residual.forms.sideSelections
      .flat()
      .filter((selection) => typeof selection === "string" || typeof selection === "number"),
  ];
  const isNamed = namedBanks(mesh, selections, touches);
  const tied = tiedNodes(supports, residual);
  // A load or a support on one of two lines that meet in space is no sign that they are meant to be apart.
  const needsBoth = mesh.dimension === 1 && mesh.coordinateDimension > 1;
  const unexplained = touches.filter(
    ({ banks }) =>
      !(needsBoth ? banks.every(isNamed) : banks.some(isNamed)) &&
      !banks.some(({ vertices }) => vertices.some((vertex) => tied.has(vertex))),
  );
  const seams = seamsOf(mesh, unexplained).filter(({ kind }) => kind !== "crack");
  if (seams.length > 0) warnings.add(describeSeams(mesh, seams));
}
