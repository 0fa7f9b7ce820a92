// What the writers of mesh files share.
import { joinPieces, tellTask } from "@ritzfem/base";
import type { Mesh } from "./mesh.ts";
import type { Results } from "./results.ts";

/** A file, and what its format could not hold. */
export interface Encoded {
  readonly bytes: Uint8Array;
  readonly warnings: string[];
}

const AT_A_TIME = 10_000;

/** Lines of text, however many. */
export class Lines {
  private readonly pieces: Uint8Array[] = [];
  private pending: string[] = [];
  private readonly expected: number | undefined;

  /** The progress is told if about the number of lines is `expected`. */
  constructor(expected?: number) {
    this.expected = expected;
  }

  add(...words: readonly (string | number)[]): void {
    if (this.pending.push(`${words.join(" ")}\n`) < AT_A_TIME) return;
    this.flush();
    if (this.expected) tellTask("Formatting", (this.pieces.length * AT_A_TIME) / this.expected);
  }

  bytes(): Uint8Array {
    this.flush();
    return joinPieces(this.pieces);
  }

  private flush(): void {
    this.pieces.push(new TextEncoder().encode(this.pending.join("")));
    this.pending = [];
  }
}

/** The x, y and z of a node. */
export function positionOf(
  { coordinates, coordinateDimension: axes, planeOffset, lower }: Mesh,
  node: number,
): number[] {
  if (lower.coordinates) return Array.from(lower.coordinates.subarray(3 * node, 3 * node + 3));
  return [0, 1, 2].map((axis) => (axis < axes ? coordinates[node * axes + axis] : axis === 2 ? planeOffset : 0));
}

/** The file's own numbers, raised by one if they start at 0. If they repeat, or pass `highest`, the indices from 1. */
export function labelsOf(mesh: Mesh, kind: "node" | "cell", warnings: string[], highest: number): Float64Array {
  const numbers = new Float64Array(mesh[`${kind}Count`]).map((_, at) => mesh[`${kind}Number`](at));
  const sorted = numbers.toSorted();
  if (
    sorted.every(
      (number, at) => Number.isInteger(number) && number >= 0 && number < highest && number !== sorted[at - 1],
    )
  )
    return sorted[0] === 0 ? numbers.map((number) => number + 1) : numbers;
  warnings.push(`The ${kind}s are numbered anew.`);
  return numbers.map((_, at) => at + 1);
}

export function lostFields({ pointData, cellData, steps = [] }: Results): string[] {
  const names = new Set(
    [{ pointData, cellData }, ...steps].flatMap((data) => Object.keys({ ...data.pointData, ...data.cellData })),
  );
  return names.size > 0 ? [`The format holds no fields, so these are left out: ${[...names].join(", ")}.`] : [];
}
