// A field as seen on another mesh of the same nodes and main cells, in which other lower cells take part.
import { type Mesh, Region } from "@ritzfem/mesh";
import { holds, matchingCells } from "@ritzfem/mesh/internal";
import type { Field, Value } from "./field.ts";
import { elementOn, Space } from "./space.ts";
import type { SpaceField } from "./space-fields.ts";

/** A space of that one field, whose DOFs are those of the original. It only serves to read values. */
function spaceOn(mesh: Mesh, original: Space, field: SpaceField): Space {
  const { name, test, family, order, shape, support } = field;
  const matches = matchingCells(mesh, original.mesh);
  const cells = mesh.cells().filter((cell) => matches[cell] >= 0 && (!support || support[matches[cell]]));
  const components = field.blocks[0].signs || shape.length === 0 ? 1 : shape;
  // A field that has no cell here is made on one, which is then taken away.
  const on = new Region({ cells: cells.length > 0 ? cells : [0] });
  const cuts = (name === "u" ? original.cuts : []).map(({ vertices, cells: behind }) => ({
    vertices,
    cells: cells.filter((cell) => holds(behind, matches[cell])),
  }));
  const none = new Int32Array();
  const space = new Space(mesh, {
    fields: { [name]: { test, family, order, components, on } },
    serendipity: original.serendipity,
    ordering: "natural",
    kinematics: cuts.length > 0 ? { solid: none, bending: none, cuts } : undefined,
  });
  const seen = space.field();
  seen.firstDof.fill(-1);
  if (cells.length === 0) seen.support?.fill(0);
  for (const cell of cells) {
    const from = elementOn(original, field, matches[cell]).nodes;
    for (const [local, node] of elementOn(space, seen, cell).nodes.entries())
      seen.firstDof[node] = field.firstDof[from[local]];
  }
  const blank = Uint8Array.from(matches, (match, cell) => Number(match < 0 && seen.support?.[cell] === 0));
  const blankCells = blank.includes(1) ? blank : undefined;
  return Object.assign(space, { dofCount: original.dofCount, original, blankCells });
}

/**
 * The field on a mesh that comes from the same plain mesh as its own. It shares the values, and is zero in cells that it does
 * not live on. On the lower cells that its own mesh lacks, a Lagrange field has its trace, and otherwise there is no value.
 */
export function fieldOnMesh<F extends Field<Value>>(field: F, mesh: Mesh): F {
  const { space: original } = field;
  if (original.mesh === mesh) return field;
  const own = original.field(field.name);
  const space =
    original.onOtherMeshes.find((each) => each.mesh === mesh && each.field().name === own.name) ??
    spaceOn(mesh, original, own);
  if (!original.onOtherMeshes.includes(space)) original.onOtherMeshes.push(space);
  return Object.assign(Object.create(Object.getPrototypeOf(field)), field, { space });
}
