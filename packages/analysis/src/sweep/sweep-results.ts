// The fields of a sweep, with a step for each point.

import { mapInLoop } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Mesh, ResultStep, Results } from "@ritzfem/mesh";
import { snapshotOf } from "@ritzfem/mesh/internal";
import { frequencyOf } from "../solution/results.ts";
import type { Solution } from "../solution/solution.ts";
import { areEqual } from "../vectors.ts";

export type ResultKind = "nodalResults" | "detailedResults" | "shownResults";

/** The state that stands for a point. */
export interface PointFrame {
  readonly label: string;
  readonly frame: Solution<Value>;
}

/** The state that a solution's report is of: its end, or its first mode. It holds none of the other frames. */
export function reportedFrame<T extends Value>(solution: Solution<T>): Solution<T> {
  const last = solution.steps?.at(-1)?.solution ?? solution;
  return last.frames.at(last.frequencies ? 0 : -1) ?? last;
}

function areAlike(a: Mesh, b: Mesh): boolean {
  return (
    a === b ||
    (a.blocks.length === b.blocks.length &&
      areEqual(a.coordinates, b.coordinates) &&
      a.blocks.every(({ nodes }, at) => areEqual(nodes, b.blocks[at].nodes)))
  );
}

/** All but the fields is that of the last point. A step on another mesh than that has its own. */
export function resultsOfPoints(points: readonly PointFrame[], kind: ResultKind): Results {
  const all = mapInLoop("Point", points, ({ frame }) => frame[kind]());
  const { cellData: _cellData, warnings: _warnings, ...last } = all[all.length - 1];
  const meshes = [last.mesh];
  const steps = all.map((results, at): ResultStep => {
    const { label, frame } = points[at];
    const { mesh: own, pointData, cellData } = snapshotOf(results);
    const mesh = meshes.find((each) => areAlike(each, own)) ?? own;
    if (!meshes.includes(mesh)) meshes.push(mesh);
    const { eigenvalue } = frame.state;
    const mode = eigenvalue !== undefined && { frequency: frequencyOf(eigenvalue) };
    return { label, ...mode, pointData, cellData, ...(mesh !== last.mesh && { mesh }) };
  });
  return { ...last, pointData: {}, steps };
}
