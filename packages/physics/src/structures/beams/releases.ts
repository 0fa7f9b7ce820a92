// End releases. Each is an unknown of its cell: how far the end slides along or turns about one local axis, from its node.

import { fail, within } from "@ritzfem/analysis/internal";
import { attempt, describePoint, requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { FieldOptions } from "@ritzfem/dof";
import { probe } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type Mesh, Region } from "@ritzfem/mesh";
import { holds } from "@ritzfem/mesh/internal";
import type { Assigned } from "../body.ts";
import { isStraight, NODE_REACH } from "./geometry.ts";
import { type BeamRelease, SECTION_FORCES } from "./material.ts";
import { fieldNamed, type Layout } from "./motion.ts";

/** The cells that have a release, each with a bit for every force that is free: six at its start, and six at its end. */
export type Releases = ReadonlyMap<number, number>;

const COUNT = SECTION_FORCES.length;
const AXIAL = 0;
export const TORSION = 3;
/** Each shear force, and the moment that it changes. */
const PLANES = [
  [1, 5],
  [2, 4],
];

const bitOf = (end: number, force: number): number => 1 << (COUNT * end + force);
const nameOf = (end: number, force: number): string => `_release${COUNT * end + force}`;

export const isFree = (bits: number, end: number, force: number): boolean => (bits & bitOf(end, force)) !== 0;

/** The cells and their ends that a release is for. */
function endsOf(mesh: Mesh, cells: Int32Array, { on, at }: BeamRelease): [cell: number, end: number][] {
  if (on !== undefined && at !== undefined) fail('Give "on" or "at", not both.');
  if (at !== undefined) {
    const hits = probe(mesh, at).filter(
      ({ cell, reference }) => holds(cells, cell) && Math.min(reference[0], 1 - reference[0]) < NODE_REACH,
    );
    if (hits.length === 0)
      fail(`No cell of this material ends at ${describePoint([at].flat() as number[])}, so nothing is released there.`);
    return hits.map(({ cell, reference }) => [cell, Math.round(reference[0])]);
  }
  const nodes = on === undefined ? undefined : mesh.nodes(on);
  const ends = [...cells].flatMap((cell) =>
    [0, 1]
      .filter((end) => !nodes || holds(nodes, mesh.cellNodes(cell)[end]))
      .map((end): [number, number] => [cell, end]),
  );
  return ends.length > 0 ? ends : fail(`No cell of this material ends on "${on}", so nothing is released there.`);
}

function requireStable(mesh: Mesh, cell: number, bits: number): void {
  const count = (force: number): number => Number(isFree(bits, 0, force)) + Number(isFree(bits, 1, force));
  const loose = [[AXIAL], ...PLANES].find(
    ([along, about]) => count(along) === 2 || (about && count(along) + count(about) > 2),
  );
  if (!loose) return;
  const names = loose.filter(count).map((force) => SECTION_FORCES[force]);
  fail(
    `Cell ${mesh.cellNumber(cell)} of ${mesh.name} can move freely with its releases of ${names.join(" and ")}. Keep one of them.`,
  );
}

/** A straight cell carries no torque if either end is free of it, and would spin if both were, so its end keeps it. */
function releasesOfMaterial(mesh: Mesh, { material: { releases = [] }, cells }: Assigned): Map<number, number> {
  if (!Array.isArray(releases)) fail('"releases" must be a list.');
  const found = new Map<number, number>();
  for (const release of releases as readonly BeamRelease[])
    within(release, () => {
      requireKnownKeys(release, ["on", "at", "free"]);
      if (!Array.isArray(release.free) || release.free.length === 0)
        fail(`A release needs "free", a list of some of ${SECTION_FORCES.join(", ")}.`);
      const forces = release.free.map((name) =>
        SECTION_FORCES.indexOf(requireChoice("section force", name, SECTION_FORCES)),
      );
      for (const [cell, end] of endsOf(mesh, cells, release)) {
        const bits = forces.reduce((all, force) => all | bitOf(end, force), found.get(cell) ?? 0);
        requireStable(mesh, cell, bits);
        const spins = isFree(bits, 0, TORSION) && isFree(bits, 1, TORSION) && isStraight(mesh, cell);
        found.set(cell, spins ? bits & ~bitOf(1, TORSION) : bits);
      }
    });
  return found;
}

export function releasesOf(mesh: Mesh, assigned: readonly Assigned[]): Releases {
  return new Map(assigned.flatMap((each) => [...within(each.material, () => releasesOfMaterial(mesh, each))]));
}

function cellsFreeOf(releases: Releases, end: number, force: number): number[] {
  return [...releases].flatMap(([cell, bits]) => (isFree(bits, end, force) ? [cell] : []));
}

/** Mistakes are left for the formulation to find. */
export function releaseFields(mesh: Mesh, assigned: readonly Assigned[]): Record<string, FieldOptions> {
  const releases = attempt(() => releasesOf(mesh, assigned)) ?? new Map();
  const fields = [0, 1].flatMap((end) =>
    SECTION_FORCES.flatMap((_, force) => {
      const cells = cellsFreeOf(releases, end, force);
      return cells.length > 0
        ? [[nameOf(end, force), { family: "discontinuous", order: 0, on: new Region({ cells }) }]]
        : [];
    }),
  );
  return Object.fromEntries(fields);
}

export function jumpsOf(releases: Releases): Layout["jumps"] {
  const jump = (end: number, first: number): Form | undefined => {
    const fields = [first, first + 1, first + 2].map((force) =>
      cellsFreeOf(releases, end, force).length > 0 ? fieldNamed(nameOf(end, force)) : undefined,
    );
    return fields.some(Boolean) ? form`${fields.map((field) => field ?? form`0`)}` : undefined;
  };
  return [0, 1].map((end) => ({ slide: jump(end, AXIAL), turn: jump(end, TORSION) }));
}
