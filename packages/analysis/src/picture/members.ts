// The mesh that a solution is drawn on. That of a structure has its members in segments, and knows its sections.
import { attempt } from "@ritzfem/base";
import type { DataArrays, Mesh, ShownSections } from "@ritzfem/mesh";
import { mapArrays, sortedSet } from "@ritzfem/mesh/internal";
import { bundleOf, byCells } from "../solution/bundles.ts";
import type { Detail, Evaluated } from "../solution/context.ts";
import { sourceOf } from "../solution/pieces.ts";
import { detailOf } from "../solution/results.ts";
import { beamsOf, diagramsOf, fibresOf } from "./sections.ts";
import { Segments } from "./segments.ts";

export interface Drawn {
  /** What gives the values, on the model's own cells or on those of a frame's pieces. */
  readonly source: Detail;
  /** The mesh that is shown, where that is another. */
  readonly segments?: Segments;
  readonly sections?: ShownSections;
  readonly diagrams: Readonly<Record<string, Float64Array>>;
}

const membersOf = ({ parts }: Evaluated): Int32Array =>
  sortedSet(...parts.flatMap(({ context }) => context.apart ?? []));

export function drawnOf(solution: Evaluated): Drawn {
  const source = detailOf(solution);
  const thin = solution.parts.find(({ context }) => context.thinCells)?.context.thinCells?.();
  if (!thin || source.locate) return { source, diagrams: source.diagramsOf?.(solution) ?? {} };
  const fibres = thin.shells.length > 0 ? fibresOf(solution, thin.shells, source.mesh) : undefined;
  if (membersOf(solution).length === 0) return { source, sections: { fibres: fibres?.values }, diagrams: {} };
  const segments = new Segments(source.mesh);
  const beams = thin.beams.length > 0 ? beamsOf(solution, thin.beams, segments) : undefined;
  const sections = { fibres: fibres && segments.atNodes(fibres).values, beams };
  return { source, segments, sections, diagrams: diagramsOf(segments, beams) };
}

/** Values at the nodes of `source`, at those of its segments. Members are read there, and what cannot be is interpolated. */
export function alongSegments(frame: Evaluated, given: DataArrays, source: Mesh, segments: Segments): DataArrays {
  const arrays = mapArrays(given, (array) => segments.atNodes(array));
  if (segments.mesh.nodeCount === source.nodeCount) return arrays;
  const members = membersOf(frame);
  const starts = members.map((cell) => source.cellNodes(cell)[0]);
  const names = [...new Set(Object.keys(given).map((title) => sourceOf(title).name))];
  const groups = byCells(names, (name) => {
    const { values, components } = given[name] ?? given[`${name}.real`];
    return members.filter((_, at) => !Number.isNaN(values[starts[at] * components]));
  });
  for (const { cells, names: own } of groups.filter((group) => group.cells.length > 0))
    attempt(() => {
      const bundle = bundleOf(frame, own);
      const nodes: number[] = [];
      const rows: number[] = [];
      segments.sample(frame.context.subdomain.mesh, bundle.value, cells, (node, entries) => {
        if (node < source.nodeCount) return;
        nodes.push(node);
        for (const entry of entries) rows.push(entry);
      });
      for (const [title, { values, components }] of bundle.arraysOf(Float64Array.from(rows)))
        for (const [row, node] of nodes.entries())
          arrays[title].values.set(values.subarray(row * components, (row + 1) * components), node * components);
    });
  return arrays;
}
