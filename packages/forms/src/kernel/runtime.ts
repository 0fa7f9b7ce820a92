// Compiles kernels, keeps the recent ones, and lends them memory. A coefficient function may itself assemble or
// integrate, so each run in progress has a workspace of its own.
import { Binary, orTooLarge } from "@ritzfem/kernels";
import type { PointFunction } from "../form.ts";
import { type Graph, OPERATIONS, type Operation, reachable, type Scalar } from "../graph.ts";
import { generate, type Layout } from "./generate.ts";
import type { Setting } from "./geometry.ts";
import { coefficientsOf, termsOf, type Work } from "./work.ts";

const KEPT_KERNELS = 256;
const PAGE_BYTES = 1 << 16;
const LEAST_PAGES = 8;

export interface Kernel {
  readonly binary: Binary;
  /** The bytes of its code. */
  readonly size: number;
  /** The functions that it imports, and whether any is not one of `Math`'s. */
  readonly hostNames: readonly string[];
  readonly callsBack: boolean;
  readonly layout: Layout;
}

type Run = (pairs: number, base: number, inputs: number, outputs: number) => number;

const kernels = new Map<string, Kernel>();
const idle: Workspace[] = [];

/** A description of some expressions that does not depend on the graph that they are in. */
function structureOf(roots: readonly Scalar[]): unknown[] {
  const nodes = new Map(reachable(roots).map((node, at) => [node, at]));
  const systems = [...new Set([...nodes.keys()].flatMap(({ root }) => root?.system ?? []))];
  const graph = [...nodes.keys()].map(({ operation, value, leaf, root, sampled, args }) => {
    if (leaf) return Object.values(leaf).join();
    if (sampled)
      return `${sampled.sampling.key}: ${sampled.component} ${sampled.along} ${args.map((arg) => nodes.get(arg))}`;
    const what = root ? `root ${systems.indexOf(root.system)} ${root.component}` : (value ?? operation);
    return `${what} ${args.map((arg) => nodes.get(arg))}`;
  });
  const bodies = systems.map(({ variables, residuals }) => [variables.map(({ size }) => size), structureOf(residuals)]);
  return [roots.map((root) => nodes.get(root)), graph, bodies];
}

/** Equal for work that differs only in the values bound to it. */
function signature(work: Work, setting: Setting): string {
  const terms = termsOf(work).map(({ coefficient: _, ...functions }) => functions);
  const sampled = work.sampled?.map(({ sampling, depth, inputs }) => [
    sampling.key,
    depth,
    inputs.map(({ vector, matrix }) => [vector.length, matrix.length]),
  ]);
  return JSON.stringify(
    [setting, work.lowerOnly, work.pointwise, work.vector?.length, terms, sampled, structureOf(coefficientsOf(work))],
    (name, value) => (name === "basis" || name === "geometry" ? value.key : value),
  );
}

export function compile(graph: Graph, work: Work, setting: Setting): Kernel {
  const key = signature(work, setting);
  let kernel = kernels.get(key);
  if (!kernel) {
    const { bytes, layout, hostNames } = generate(graph, work, setting);
    const callsBack = hostNames.some((name) => !(name in Math));
    kernel = { binary: new Binary(bytes), size: bytes.length, hostNames, callsBack, layout };
  }
  kernels.delete(key);
  kernels.set(key, kernel);
  if (kernels.size > KEPT_KERNELS) kernels.delete(kernels.keys().next().value as string);
  return kernel;
}

/** The components of a function's values, with one call for all that are asked at a point. Two points alternate. */
function byComponent(
  compute: PointFunction,
  time: number,
): (component: number, x: number, y: number, z: number) => number {
  const recent: { x: number; y: number; z: number; entries: number[] }[] = [];
  return (component, x, y, z) => {
    const known = component > 0 && recent.find((entry) => entry.x === x && entry.y === y && entry.z === z);
    if (known) return known.entries[component];
    const value = compute(x, y, z, time);
    if (typeof value !== "object") return component === 0 ? Number(value) : Number.NaN;
    const entries = Array.from(value as ArrayLike<number | number[]>).flat(3);
    if (recent.unshift({ x, y, z, entries }) > 2) recent.pop();
    return entries[component];
  };
}

class Workspace {
  readonly memory: WebAssembly.Memory;
  functions: ReturnType<typeof byComponent>[] = [];
  private readonly instances = new WeakMap<Kernel, Run>();

  /** The memory cannot grow, since one that can takes 4 GiB of a limited address space. */
  constructor(bytes: number) {
    const pages = Math.max(LEAST_PAGES, 2 ** Math.ceil(Math.log2(bytes / PAGE_BYTES)));
    this.memory = orTooLarge(pages * PAGE_BYTES, () => new WebAssembly.Memory({ initial: pages, maximum: pages }));
  }

  instance(kernel: Kernel): Run {
    let run = this.instances.get(kernel);
    if (!run) {
      const host: WebAssembly.ModuleImports = {};
      for (const name of kernel.hostNames) {
        const [index, component] = name.split(" ").map(Number);
        host[name] =
          OPERATIONS[name as Operation] ??
          ((x: number, y = 0, z = 0): number => this.functions[index](component, x, y, z));
      }
      run = new WebAssembly.Instance(kernel.binary.moduleFor(false), { env: { memory: this.memory }, host }).exports
        .run as Run;
      this.instances.set(kernel, run);
    }
    return run;
  }
}

/** Calls `use` with the kernel's entry point and its memory, which is valid during the call alone. */
export function withKernel(
  kernel: Kernel,
  functions: readonly PointFunction[],
  time: number,
  use: (run: Run, memory: Float64Array) => void,
): void {
  const bytes = 8 * kernel.layout.end;
  const last = idle.pop();
  const workspace = last && last.memory.buffer.byteLength >= bytes ? last : new Workspace(bytes);
  try {
    workspace.functions = functions.map((compute) => byComponent(compute, time));
    use(workspace.instance(kernel), new Float64Array(workspace.memory.buffer));
  } finally {
    workspace.functions = [];
    idle.push(workspace);
  }
}
