// The fields of a sweep, with a step for each point.

import { mapInLoop } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Mesh, Overview, OverviewFrame, ReportTable, ResultStep, Results } from "@ritzfem/mesh";
import { snapshotOf } from "@ritzfem/mesh/internal";
import { parameterOf } from "../solution/overview.ts";
import { labelsOf } from "../solution/results.ts";
import type { Solution } from "../solution/solution.ts";
import { isShape } from "../state.ts";
import { areEqual } from "../vectors.ts";
import type { SweptValues } from "./points.ts";

export type ResultKind = "nodalResults" | "detailedResults" | "shownResults";

/** The state that stands for a point. */
export interface PointFrame {
  readonly label: string;
  readonly frame: Solution<Value>;
  readonly parameters: SweptValues;
  /** The row of that state in the table of the sweep. */
  readonly row: number;
}

/** The state that a solution's report is of: its end, or its first mode. It holds none of the other frames. */
export function reportedFrame<T extends Value>(solution: Solution<T>): Solution<T> {
  const last = solution.steps?.at(-1)?.solution ?? solution;
  return last.frames.at(isShape(last.state) ? 0 : -1) ?? last;
}

function areAlike(a: Mesh, b: Mesh): boolean {
  return (
    a === b ||
    (a.blocks.length === b.blocks.length &&
      areEqual(a.coordinates, b.coordinates) &&
      a.blocks.every(({ nodes }, at) => areEqual(nodes, b.blocks[at].nodes)))
  );
}

/** Each frame restates the whole model, as a point may change any of it. */
function overviewOfPoints(points: readonly PointFrame[], own: readonly Overview[], table: ReportTable): Overview {
  const frames = own.map(({ table: _table, swept: _swept, frames: [frame], ...model }, at): OverviewFrame => {
    const { parameters, row } = points[at];
    const unnamed = Object.entries(parameters).filter(([name]) => !model.parameters.some((each) => each.name === name));
    return { ...model, ...frame, parameters: [...unnamed.map(parameterOf), ...model.parameters], row };
  });
  return { ...own[own.length - 1], table, swept: Object.keys(points[0].parameters).length, frames };
}

/** All but the fields is that of the last point. A step on another mesh than that has its own. */
export function resultsOfPoints(points: readonly PointFrame[], kind: ResultKind, table: () => ReportTable): Results {
  const all = mapInLoop("Point", points, ({ frame }) =>
    kind === "shownResults" ? frame.shownAmong(points.length) : frame[kind](),
  );
  const { cellData: _cellData, warnings: _warnings, ...last } = all[all.length - 1];
  const meshes = [last.mesh];
  const steps = all.map((results, at): ResultStep => {
    const { label, frame } = points[at];
    const { mesh: own, pointData, cellData, conditions, sections } = snapshotOf(results);
    const mesh = meshes.find((each) => areAlike(each, own)) ?? own;
    if (!meshes.includes(mesh)) meshes.push(mesh);
    return {
      label,
      ...labelsOf(frame.state),
      pointData,
      cellData,
      ...(conditions && { conditions }),
      ...(sections && { sections }),
      ...(mesh !== last.mesh && { mesh }),
    };
  });
  const own = all.flatMap(({ overview }) => overview ?? []);
  return { ...last, pointData: {}, steps, ...(last.overview && { overview: overviewOfPoints(points, own, table()) }) };
}
