// What is given as a function of time in some forms, such as a load's history, taken apart from the unknowns so that it
// can be sampled far more finely than the steps go.
import type { Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import {
  fold,
  interpreter,
  kinksOf,
  type Leaf,
  Lowering,
  mayReadTime,
  reachable,
  type Scalar,
} from "@ritzfem/forms/internal";
import type { History } from "./history/history.ts";

/** At how many nodes a signal that varies in space is read. */
const PROBES = 7;

export interface Signals {
  /** For each value that `at` gives, the number of the expression that it is of. */
  readonly sources: readonly number[];
  at(time: number): number[];
  /** The times, rising, at which one may have a kink or a jump. */
  readonly kinks: readonly number[];
}

export function signalsOf(space: Space, forms: readonly Form[], history?: History): Signals {
  const { mesh } = space;
  const lowering = new Lowering(mesh, space, true, history?.laws);
  const { functions, graph, numbers } = lowering;
  const roots = forms.flatMap((form) => lowering.lower(form).entries);
  const time = graph.leaf("clock", 0);
  const dependence = fold<{ time: boolean; position: boolean; more: boolean }>(roots, (node, args) => {
    const kind = node.leaf?.kind;
    const timed = node === time || (kind === "function" && mayReadTime(functions[(node.leaf as Leaf).index]));
    const placed = kind === "coordinate" || kind === "function";
    return {
      time: timed || args.some((arg) => arg.time),
      position: placed || args.some((arg) => arg.position),
      more: kind
        ? !timed && !placed && kind !== "parameter"
        : node.sampled !== undefined || args.some((arg) => arg.more),
    };
  });
  const isUniform = (node: Scalar): boolean => !dependence(node).more && !dependence(node).position;
  const isGiven = (node: Scalar): boolean => !dependence(node).more;
  /** The largest parts that depend on time and pass a test. */
  const largest = (passes: (node: Scalar) => boolean): Scalar[] => {
    const parts = reachable(roots).flatMap((node) => (passes(node) ? [] : node.args));
    return [...new Set([...roots, ...parts])].filter((node) => passes(node) && dependence(node).time);
  };
  const uniform = largest(isUniform);
  const varying = largest(isGiven).filter((node) => !isUniform(node));
  const used = mesh.blocks[0].nodes;
  const axes = mesh.coordinateDimension;
  const probes = Array.from({ length: varying.length > 0 ? PROBES : 0 }, (_, k) => {
    const node = used[Math.round((k * (used.length - 1)) / (PROBES - 1))];
    return [0, 1, 2].map((axis) => (axis < axes ? mesh.coordinates[node * axes + axis] : 0));
  });
  const readerOf = (signals: Scalar[]): ((t: number, point: number[]) => number[]) => {
    const compute = interpreter(signals);
    return (t, point) =>
      compute(({ kind, index, component }) => {
        if (kind === "parameter") return numbers[index];
        if (kind === "coordinate") return point[index];
        if (kind === "clock") return t;
        const value = functions[index](point[0], point[1], point[2], t);
        return typeof value === "object" ? Array.from(value as number[]).flat(3)[component] : Number(value);
      });
  };
  const readUniform = readerOf(uniform);
  const readVarying = readerOf(varying);
  return {
    sources: [...uniform.keys(), ...probes.flatMap(() => varying.map((_, at) => uniform.length + at))],
    at: (t) => readUniform(t, []).concat(...probes.map((point) => readVarying(t, point))),
    kinks: kinksOf(roots, time, numbers),
  };
}
