// The results of contacts as fields of first order.
import type { Face } from "@ritzfem/assembly/internal";
import { Field, Space } from "@ritzfem/dof";
import { elementOn } from "@ritzfem/dof/internal";
import { Region } from "@ritzfem/mesh";
import { sortedSet } from "@ritzfem/mesh/internal";
import type { ContactPair } from "./pair.ts";
import type { ContactRecord } from "./record.ts";

/** A space, and for each pair the DOF of each of its points. */
interface Layout {
  readonly space: Space;
  readonly dofs: readonly Int32Array[];
}

function layoutOn(whole: Space, cells: Int32Array | undefined, pairs: readonly ContactPair[]): Layout {
  const on = cells && new Region({ cells });
  const space = new Space(whole.mesh, { fields: { u: { order: 1, on } }, ordering: "natural" });
  const dofOf = ({ facet }: Face, corner: number): number =>
    space.cellDofs(facet.cell)[elementOn(whole, whole.field("u"), facet.cell).nodes.indexOf(facet.nodes[corner])];
  const dofs = pairs.map(({ faces }) =>
    Int32Array.from(faces.points, ({ corners: [first] }) => dofOf(first.face, first.corner)),
  );
  return { space, dofs };
}

export class ContactFields {
  /** The stresses are zero off the surfaces. The gap has a value only in the cells along them. */
  private readonly everywhere: Layout;
  private readonly along: Layout;
  /** Pairs of a DOF of the gap that is on no surface, and one in the same cell that is. */
  private readonly inner: number[] = [];

  constructor(space: Space, pairs: readonly ContactPair[]) {
    const { support } = space.field("u");
    const cells = sortedSet(pairs.flatMap(({ faces }) => faces.list.map(({ facet }) => facet.cell)));
    this.everywhere = layoutOn(space, support && space.mesh.cells().filter((cell) => support[cell]), pairs);
    this.along = layoutOn(space, cells, pairs);
    const isOuter = new Uint8Array(this.along.space.dofCount);
    for (const dofs of this.along.dofs) for (const dof of dofs) isOuter[dof] = 1;
    for (const cell of cells) {
      const dofs = this.along.space.cellDofs(cell);
      for (const dof of dofs)
        for (const other of isOuter[dof] ? [] : dofs) if (isOuter[other]) this.inner.push(dof, other);
    }
  }

  /** Where several points share a node, as on the two sides of a shell, it has the largest stress and the least gap. */
  fieldsOf(records: readonly ContactRecord[]): Record<string, Field> {
    const { everywhere, along, inner } = this;
    const contactPressure = new Field(everywhere.space);
    const contactShear = new Field(everywhere.space);
    const gap = new Field(along.space);
    gap.values.fill(Number.POSITIVE_INFINITY);
    for (const [at, { pressures, shearStresses, gaps }] of records.entries())
      for (let point = 0; point < gaps.length; point++) {
        const dof = everywhere.dofs[at][point];
        contactPressure.values[dof] = Math.max(contactPressure.values[dof], pressures[point]);
        contactShear.values[dof] = Math.max(contactShear.values[dof], shearStresses[point]);
        gap.values[along.dofs[at][point]] = Math.min(gap.values[along.dofs[at][point]], gaps[point]);
      }
    for (let at = 0; at < inner.length; at += 2)
      gap.values[inner[at]] = Math.min(gap.values[inner[at]], gap.values[inner[at + 1]]);
    return { contactPressure, contactShear, gap };
  }
}
