// What each point of a sweep leaves to the next: its spaces, and with each the matrices that were solved with. A matrix keeps
// its pattern and its ordering, and its factor or preconditioner too if its entries turn out the same.

import type { Space } from "@ritzfem/dof";
import { Region } from "@ritzfem/mesh";
import type { SpareJacobian } from "../equations/jacobians.ts";
import type { SoleMatrix } from "../equations/sole-matrix.ts";

/** A space, and what was last solved in it. */
export interface Estate {
  readonly space: Space;
  jacobians: readonly SpareJacobian[];
  /** Undefined outside a sweep. */
  sole?: SoleMatrix;
}

/** A symbol is no key to the checks of keys, and yet it goes with a problem through any `solveX`. */
const INHERITANCE = Symbol("inheritance");

/** Plain data is compared by its content, and anything else by its identity. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || a.constructor !== b.constructor) return false;
  if (a instanceof Int32Array)
    return a.length === (b as Int32Array).length && a.every((item, at) => item === (b as Int32Array)[at]);
  if (!(Array.isArray(a) || a.constructor === Object || a instanceof Region)) return false;
  const others = Object.entries(b);
  const entries = Object.entries(a);
  return (
    entries.length === others.length &&
    entries.every(([key, item], at) => key === others[at][0] && isSame(item, others[at][1]))
  );
}

interface Entry {
  readonly recipe: unknown;
  readonly estate: Estate;
}

/** A solution that is kept still knows its estate. */
function release(entries: readonly Entry[]): void {
  for (const { estate } of entries) {
    estate.jacobians = [];
    estate.sole?.clear();
  }
}

export class Inheritance {
  private left: Entry[] = [];
  private taken: Entry[] = [];

  /** The problem, whose model is to take over what the last one left. */
  bequeathTo<P extends object>(problem: P): P {
    this.left = [...this.taken, ...this.left];
    this.taken = [];
    return { ...problem, [INHERITANCE]: this };
  }

  /** `recipe` is all that the space is made from. */
  estateFor(recipe: unknown, make: () => Estate): Estate {
    const found = this.left.find((each) => isSame(each.recipe, recipe));
    // What does not fit is let go before more is made.
    if (!found) release(this.left);
    this.left = found ? this.left.filter((each) => each !== found) : [];
    const estate = found?.estate ?? make();
    this.taken.push({ recipe, estate });
    return estate;
  }

  /** A solver that has failed may have given up ways that would serve the next point. */
  forgetSolvers(): void {
    release([...this.left, ...this.taken]);
  }
}

/** A problem that is solved beside a sweep, and must leave what that keeps alone. */
export function disinherited<P extends object>(problem: P): P {
  return { ...problem, [INHERITANCE]: undefined };
}

export function inheritanceOf(problem: object): Inheritance | undefined {
  return (problem as { [INHERITANCE]?: Inheritance })[INHERITANCE];
}
