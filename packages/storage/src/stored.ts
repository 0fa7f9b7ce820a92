// What the operations on a matrix need of it. The methods of `Matrix` call those operations, so they cannot name that class.
import type { Lines } from "./lines.ts";
import type { Scalar, Values } from "./scalar.ts";
import type { StorageKind, Structure } from "./structure.ts";

/** The values of a matrix and their layout. `Matrix` explains each member. */
export interface StoredMatrix extends Structure {
  readonly storage: StorageKind | "view";
  readonly values: Values;
  readonly storedCount: number;
  readonly mirrored: boolean;
  readonly aliased: boolean;
  readonly onesAt: number | undefined;
  readonly layout: readonly Lines[];
  readonly wholeLayout: readonly Lines[];
  isReal(row: number, column: number): boolean;
  grow(row: number, column: number, now: boolean): boolean;
  locate(row: number, column: number): number;
  visit(visit: (row: number, column: number, re: number, im: number) => void): void;
  get(row: number, column: number): Scalar;
  diagonal(): Float64Array;
  copy(): StoredMatrix;
}
