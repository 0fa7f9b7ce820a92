// The values of conditions: at sites, and in the words of a label.
import { cellSampler, evaluateConstant, inspect } from "@ritzfem/assembly/internal";
import { attempt } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { blockOf, namesIn, nodalBasis, sideQuadrature } from "@ritzfem/mesh/internal";
import type { Located } from "../settings.ts";
import { rounded } from "../warnings.ts";
import { type Depiction, namedComponents } from "./depiction.ts";
import type { Site } from "./sites.ts";

const entriesOf = (value: Form): number[] => ([evaluateConstant<Value>(value)] as number[]).flat(2);

/** The indices of the sites that one rule can serve: those in one block and on one side of their cells. */
function batchesOf(mesh: Mesh, sites: readonly Site[]): number[][] {
  const batches = new Map<string, number[]>();
  const uses = new Map<number, number>();
  for (const { cell } of sites) uses.set(cell, (uses.get(cell) ?? 0) + 1);
  for (const [at, { cell, side }] of sites.entries()) {
    // A large cell has many points, which are not to be worked out in all the small ones too.
    const key = `${blockOf(mesh, cell).firstCell} ${side} ${Math.clz32(uses.get(cell) as number)}`;
    if (!batches.has(key)) batches.set(key, []);
    batches.get(key)?.push(at);
  }
  return [...batches.values()];
}

/** Three numbers for each site, padded with zeros. Of a complex value they are the real part, unless that is all zero. */
export function vectorsAt(mesh: Mesh, sites: readonly Site[], value: Form): Float64Array {
  const { complex, constant } = inspect(mesh, value);
  if (complex) {
    const real = vectorsAt(mesh, sites, form`real(${value})`);
    return real.some((entry) => entry !== 0) ? real : vectorsAt(mesh, sites, form`imag(${value})`);
  }
  const vectors = new Float64Array(3 * sites.length);
  if (constant) {
    const entries = entriesOf(value);
    return vectors.map((_, at) => entries[at % 3] ?? 0);
  }
  const sample = cellSampler(mesh, value, true);
  for (const batch of batchesOf(mesh, sites)) {
    const { cell: first, side } = sites[batch[0]];
    const cells = Int32Array.from(new Set(batch.map((at) => sites[at].cell))).sort();
    const references = new Map(batch.map((at) => [sites[at].reference.join(), sites[at].reference]));
    const rows = new Map(Array.from(cells, (cell, row) => [cell, row]));
    const columns = new Map(Array.from(references.keys(), (key, column) => [key, column]));
    const { shape } = nodalBasis(blockOf(mesh, first).type);
    const rule = {
      points: [...references.values()].flatMap((reference) => [...reference]),
      weights: new Float64Array(references.size).fill(1),
      normal: side === undefined ? undefined : sideQuadrature(shape, side, 0).normal,
    };
    const found = sample(cells, rule, side);
    const width = found.length / cells.length / references.size;
    for (const at of batch) {
      const { cell, reference } = sites[at];
      const start = ((rows.get(cell) as number) * references.size + (columns.get(reference.join()) as number)) * width;
      vectors.set(found.subarray(start, start + Math.min(3, width)), 3 * at);
    }
  }
  return vectors;
}

function written(value: number): string {
  const short = rounded(value, 6);
  const text = Math.abs(value) < 1e6 ? short : Number(short).toExponential();
  return text.replace("e+", "e").replaceAll("-", "−");
}

/** Such as "top: pressure = 2.5". A value that is no real constant is left out. */
export function labelOf(
  { on }: Located,
  key: string,
  value: Quantity,
  { stated }: Pick<Depiction, "stated">,
  { mesh, parameters }: { readonly mesh: Mesh; readonly parameters?: Quantities },
): string {
  const textOf = (quantity: Quantity | undefined): string | undefined =>
    attempt(() => {
      if (quantity === undefined || typeof quantity === "boolean") return undefined;
      const given = asForm(quantity, parameters);
      const { constant, complex } = inspect(mesh, given);
      if (!constant || complex) return undefined;
      const entries = entriesOf(given).map(written);
      return entries.length === 1 || entries.every((entry) => entry === "0") ? entries[0] : `(${entries.join(", ")})`;
    });
  const equation = (name: string, text: string | undefined): string =>
    text === undefined ? name : `${name} = ${text}`;
  const parts = namedComponents(value).map(([axis, each]) => ["xyz"[axis], textOf(each)] as const);
  const described = (): string => {
    const part = stated && textOf((value as Quantities)[stated]);
    if (stated) return part ? `${key}, ${stated} = ${part}` : key;
    if (parts.length === 0) return equation(key, textOf(value));
    if (parts.every(([, text]) => text === "0"))
      return equation(`${key} ${parts.map(([axis]) => axis).join(", ")}`, "0");
    return `${key} ${parts.map(([axis, text]) => equation(axis, text)).join(", ")}`;
  };
  const groups = namesIn(on).join(", ");
  return groups ? `${groups}: ${described()}` : described();
}
