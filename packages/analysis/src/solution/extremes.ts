// The greatest and the least value of an expression in a solution.

import { type Extreme, findExtreme, type Patch } from "@ritzfem/assembly/internal";
import type { Quantity } from "@ritzfem/forms";
import { asForm, freeNames } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { communicatorOf, together } from "../communicator.ts";
import type { ReportRequest } from "../settings.ts";
import type { Evaluated } from "./context.ts";
import { expressionsOf } from "./context.ts";
import { patchesOf, selectionOf } from "./selection.ts";

const EXTREMES = {
  max: { sign: 1, gives: "value" },
  min: { sign: -1, gives: "value" },
  maxAt: { sign: 1, gives: "position" },
  minAt: { sign: -1, gives: "position" },
} as const;

export const EXTREME_KEYS = Object.keys(EXTREMES) as (keyof typeof EXTREMES)[];

export interface ExtremeRequest {
  readonly expression: Quantity;
  readonly on: Selector | undefined;
  /** 1 for the maximum, and -1 for the minimum. */
  readonly sign: number;
}

export interface Peak extends Pick<Extreme, "value" | "position"> {
  /** Undefined on a divided mesh. */
  readonly found?: Extreme;
}

/** What a request asks for, if that is an extreme or its place. */
export function extremeIn(
  request: ReportRequest,
): (ExtremeRequest & { readonly gives: "value" | "position" }) | undefined {
  const given = request as Partial<Record<keyof typeof EXTREMES, Quantity>> & { readonly on?: Selector };
  const key = EXTREME_KEYS.find((each) => each in given);
  return key && { ...EXTREMES[key], expression: given[key] as Quantity, on: given.on };
}

/** Where to look for an extreme, in any state of one step. */
export function patchesFor(solution: Evaluated, confined: boolean, { expression, on }: ExtremeRequest): Patch[] {
  // The cell across a side has the opposite normal.
  const isOriented = freeNames(expression, expressionsOf(solution.parts)).has("normal");
  return patchesOf(solution, selectionOf(solution, confined, expression, on), isOriented);
}

export function peakOf(solution: Evaluated, { expression, sign }: ExtremeRequest, patches: readonly Patch[]): Peak {
  const { mesh } = solution.context.subdomain;
  const found = together(mesh, () => findExtreme(mesh, asForm(expression, solution.names), patches, sign));
  const communicator = communicatorOf(mesh);
  if (!communicator) return { ...(found as Extreme), found };
  const own = found ? [1, found.value, ...found.position] : new Array(mesh.coordinateDimension + 2).fill(0);
  const [, value, ...position] = communicator
    .gather(own)
    .filter(([has]) => has)
    .reduce((best, other) => (sign * other[1] > sign * best[1] ? other : best));
  return { value, position };
}
