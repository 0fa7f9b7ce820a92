// The terms of equations between DOFs that are not linear, as those of a lever that turns by any angle.
//
// A function f of a few sums q of DOFs is split into its slope at zero, f'(0) q, and a remainder. The remainder is given an
// index beyond the last DOF, so that it can stand in equations, and in the sums of further functions, as a DOF does. Without
// its remainders, an equation is that of small displacement.
import type { Equation } from "./equation-list.ts";

type Terms = Equation["terms"];

/** A number, with its first and second derivatives by some inputs. The second are row after row. */
export interface Expansion {
  readonly value: number;
  readonly gradient: readonly number[];
  readonly hessian: readonly number[];
}

/** Some numbers that depend on sums of DOFs. */
export interface DofFunction {
  readonly inputs: readonly Terms[];
  /** If it is given, the function is linear in all inputs but so many first ones, and the others may be long sums. */
  readonly leading?: number;
  evaluate(inputs: readonly number[]): readonly Expansion[];
}

export interface SplitFunction extends DofFunction {
  /** The index of the remainder of its first number. */
  readonly first: number;
  readonly atZero: readonly Expansion[];
  /** The DOFs of the leading inputs, and the others. */
  readonly leadingDofs: readonly number[];
  readonly otherDofs: readonly number[];
}

/** So many of the other DOFs make a block with the leading ones. */
const BLOCK = 3;

/** The DOFs of the dense blocks that hold a function's second derivatives. Each starts with the leading DOFs. */
export function blocksOf({ leadingDofs, otherDofs }: SplitFunction): number[][] {
  return Array.from({ length: Math.ceil(otherDofs.length / BLOCK) || 1 }, (_, block) => [
    ...leadingDofs,
    ...otherDofs.slice(BLOCK * block, BLOCK * (block + 1)),
  ]);
}

export class NonlinearTerms {
  readonly dofCount: number;
  /** The remainders in each equation that has any. */
  readonly byEquation = new Map<number, Terms>();
  /** The function of each remainder. */
  private readonly owners: SplitFunction[] = [];
  private readonly used = new Set<SplitFunction>();

  constructor(dofCount: number) {
    this.dofCount = dofCount;
  }

  /** The number of remainders. */
  get count(): number {
    return this.owners.length;
  }

  /** Those that the equations need. Each comes after those that it reads. */
  get functions(): SplitFunction[] {
    return [...this.used];
  }

  /** The DOFs that a matrix must couple, to have room for the second derivatives. */
  get blocks(): number[][] {
    return this.functions.flatMap(blocksOf);
  }

  /** Gives how each number of a function differs from that at zero, as terms that an equation can have. */
  changesOf(given: DofFunction): Terms[] {
    const { inputs, leading = inputs.length } = given;
    const atZero = given.evaluate(inputs.map(() => 0));
    const first = this.dofCount + this.count;
    const leadingDofs = this.dofsIn(inputs.slice(0, leading));
    const otherDofs = [...this.dofsIn(inputs.slice(leading))].filter((dof) => !leadingDofs.has(dof));
    const split = { ...given, first, atZero, leadingDofs: [...leadingDofs], otherDofs };
    return atZero.map(({ gradient }, output) => {
      this.owners.push(split);
      const linear = inputs.flatMap((terms, k) =>
        gradient[k] === 0 ? [] : terms.map(([index, weight]) => [index, gradient[k] * weight] as const),
      );
      return [...linear, [first + output, 1]];
    });
  }

  isRemainder(index: number): boolean {
    return index >= this.dofCount && index < this.dofCount + this.count;
  }

  /** Adds some remainders to an equation. */
  addTo(equation: number, remainders: Terms): void {
    if (remainders.length === 0) return;
    this.byEquation.set(equation, remainders);
    this.use(remainders);
  }

  private use(terms: Terms): void {
    for (const [index] of terms) {
      const owner = this.ownerOf(index);
      if (!owner || this.used.has(owner)) continue;
      for (const input of owner.inputs) this.use(input);
      this.used.add(owner);
    }
  }

  private ownerOf(index: number): SplitFunction | undefined {
    return index < this.dofCount ? undefined : this.owners[index - this.dofCount];
  }

  private dofsIn(sums: readonly Terms[]): Set<number> {
    const dofs = new Set<number>();
    for (const [index] of sums.flat()) {
      const owner = this.ownerOf(index);
      for (const dof of owner ? [...owner.leadingDofs, ...owner.otherDofs] : [index]) dofs.add(dof);
    }
    return dofs;
  }
}
