// Equations g(x) = 0 between DOFs that are not linear, about some values x. A change d meets them to first order if
// g'(x) d = −g(x), which is eliminated as any linear equations are. With their multipliers λ, the forces g'(x)ᵀ λ turn as the
// DOFs change, which adds the stiffness λ · g''(x).
import { Elimination } from "./elimination.ts";
import { type Equation, EquationList } from "./equation-list.ts";
import { blocksOf, type Expansion, type NonlinearTerms, type SplitFunction } from "./nonlinear-terms.ts";
import { RowSum } from "./rows.ts";

type Terms = Equation["terms"];

/** An equation is no longer solved for its first DOF if that has turned away, and keeps less than this of its coefficient. */
const TURNED_AWAY = 0.3;

/** The equations as they were given. */
export interface GivenEquations {
  readonly linear: EquationList;
  readonly nonlinear: NonlinearTerms;
  /** NaN for each free DOF. */
  readonly fixed: Float64Array;
  /** The equations that say something new at zero. The others are left out, as they repeat those only where all are met. */
  readonly independent: readonly number[];
}

interface Evaluated {
  readonly split: SplitFunction;
  /** The derivatives of each input by the DOFs. */
  readonly slopes: readonly Terms[];
  /** Of the remainders. */
  readonly expansions: readonly Expansion[];
}

function sumOf(terms: Terms, valueAt: (index: number) => number): number {
  let sum = 0;
  for (const term of terms) sum += term[1] * valueAt(term[0]);
  return sum;
}

function product(a: readonly number[], b: readonly number[], start = 0): number {
  let sum = 0;
  for (let k = 0; k < b.length; k++) sum += a[start + k] * b[k];
  return sum;
}

/** The blocks of Gᵀ H G, where G has the slopes of a function's inputs, and H is a matrix in those. */
function blocksWith(
  { split, slopes }: Evaluated,
  hessian: readonly number[],
): { dofs: number[]; stiffness: number[] }[] {
  const count = slopes.length;
  const columns = new Map([...split.leadingDofs, ...split.otherDofs].map((dof) => [dof, slopes.map(() => 0)]));
  for (const [input, terms] of slopes.entries())
    for (const [dof, slope] of terms) (columns.get(dof) as number[])[input] = slope;
  const columnOf = (dof: number): number[] => columns.get(dof) as number[];
  const leading = split.leadingDofs.map((dof) => slopes.map((_, row) => product(hessian, columnOf(dof), row * count)));
  return blocksOf(split).map((dofs, block) => {
    const stiffness = new Array<number>(dofs.length ** 2).fill(0);
    for (const [i, left] of leading.entries())
      for (let j = block === 0 ? i : leading.length; j < dofs.length; j++) {
        const entry = product(left, columnOf(dofs[j]));
        stiffness[i * dofs.length + j] = entry;
        stiffness[j * dofs.length + i] = entry;
      }
    return { dofs, stiffness };
  });
}

export class LinearizedEquations {
  readonly values: Float64Array;
  /** By how much each equation is missed. */
  readonly gaps: Float64Array;
  /** g'(x), with no terms in the equations that are left out. Where g is not linear, it is met by x + d. */
  readonly tangent = new EquationList();
  private readonly given: GivenEquations;
  private readonly evaluated: Evaluated[] = [];
  /** The value of each remainder, and its derivatives by the DOFs. */
  private readonly remainders: Float64Array;
  private readonly remainderSlopes: Terms[] = [];
  private readonly sum: RowSum;
  private knownClosing: Elimination | undefined;

  constructor(given: GivenEquations, values: Float64Array) {
    const { linear, nonlinear } = given;
    this.given = given;
    this.values = values.slice();
    this.sum = new RowSum(values.length);
    this.remainders = new Float64Array(nonlinear.count);
    for (const split of nonlinear.functions) this.evaluate(split);
    this.gaps = new Float64Array(linear.length);
    const isKept = new Uint8Array(linear.length);
    for (const equation of given.independent) isKept[equation] = 1;
    for (let equation = 0; equation < linear.length; equation++) {
      const { terms, value } = linear.at(equation);
      const added = nonlinear.byEquation.get(equation);
      const whole = added ? [...terms, ...added] : terms;
      this.gaps[equation] = this.valueOf(whole) - value;
      if (!isKept[equation]) this.tangent.push({ terms: [], value: 0 });
      else if (!added) this.tangent.push({ terms, value }, linear.solvedForFirst[equation]);
      else {
        const slopes = this.slopesOf(whole);
        const isFirst = linear.solvedForFirst[equation] && Math.abs(slopes[0][1]) > TURNED_AWAY * Math.abs(terms[0][1]);
        this.tangent.push({ terms: slopes, value: this.valueOf(slopes) - this.gaps[equation] }, isFirst);
      }
    }
  }

  /** The elimination whose offsets close the gaps of the equations that are not linear, and leave the others as they are. */
  get closing(): Elimination {
    const { byEquation } = this.given.nonlinear;
    this.knownClosing ??= this.closingOf(this.gaps.map((gap, equation) => (byEquation.has(equation) ? gap : 0)));
    return this.knownClosing;
  }

  /** The elimination whose offsets close some gaps. */
  closingOf(gaps: Float64Array): Elimination {
    return new Elimination(
      this.tangent.restated((equation) => -gaps[equation]),
      this.given.fixed,
    );
  }

  /** The first derivative of g in time, from the rates; or the second, from the accelerations and the rates. */
  derivativeOf(highest: Float64Array, rates?: Float64Array): Float64Array {
    const { nonlinear } = this.given;
    const { dofCount } = nonlinear;
    const derivatives = this.gaps.map((_, equation) => sumOf(this.tangent.at(equation).terms, (dof) => highest[dof]));
    if (!rates) return derivatives;
    const bends = new Float64Array(nonlinear.count);
    const bendOf = (terms: Terms): number => sumOf(terms, (index) => (index < dofCount ? 0 : bends[index - dofCount]));
    for (const { split, slopes, expansions } of this.evaluated) {
      const speeds = slopes.map((terms) => sumOf(terms, (dof) => rates[dof]));
      const inner = split.inputs.map(bendOf);
      for (const [output, { gradient, hessian }] of expansions.entries()) {
        const halfway = speeds.map((_, row) => product(hessian, speeds, row * speeds.length));
        bends[split.first - dofCount + output] = product(halfway, speeds) + product(gradient, inner);
      }
    }
    for (const [equation, terms] of nonlinear.byEquation) derivatives[equation] += bendOf(terms);
    return derivatives;
  }

  /** The stiffness λ · g''(x), for the multipliers that balance a residual on the dependent DOFs. */
  stiffnessUnder(forces: Float64Array): { dofs: number[]; stiffness: number[] }[] {
    const { nonlinear } = this.given;
    const { dofCount } = nonlinear;
    const factors = new Float64Array(nonlinear.count);
    const passOn = (terms: Terms, factor: number): void => {
      for (const [index, weight] of terms) if (index >= dofCount) factors[index - dofCount] += factor * weight;
    };
    const multipliers = this.multipliersOf(forces);
    for (const [equation, terms] of nonlinear.byEquation) passOn(terms, multipliers[equation]);
    return this.evaluated.toReversed().flatMap((each) => {
      const { split, expansions } = each;
      const whole = expansions[0].hessian.map(() => 0);
      for (const [output, { gradient, hessian }] of expansions.entries()) {
        const factor = factors[split.first - dofCount + output];
        for (let at = 0; at < whole.length; at++) whole[at] += factor * hessian[at];
        for (const [input, terms] of split.inputs.entries()) passOn(terms, factor * gradient[input]);
      }
      return blocksWith(each, whole);
    });
  }

  /** Each equation is given a prescribed slack, on which the elimination gathers its multiplier. */
  private multipliersOf(forces: Float64Array): Float64Array {
    const { tangent } = this;
    const { fixed, nonlinear } = this.given;
    const slackened = new EquationList();
    for (let equation = 0; equation < tangent.length; equation++) {
      const { terms } = tangent.at(equation);
      const slack: Terms = nonlinear.byEquation.has(equation) ? [[fixed.length + equation, 1]] : [];
      slackened.push({ terms: [...terms, ...slack], value: 0 }, tangent.solvedForFirst[equation]);
    }
    const extended = (vector: Float64Array): Float64Array => {
      const longer = new Float64Array(fixed.length + tangent.length);
      longer.set(vector);
      return longer;
    };
    return new Elimination(slackened, extended(fixed)).gather(extended(forces)).subarray(fixed.length);
  }

  private evaluate(split: SplitFunction): void {
    const inputs = split.inputs.map((terms) => this.valueOf(terms));
    const slopes = split.inputs.map((terms) => this.slopesOf(terms));
    const expansions = split.evaluate(inputs).map(({ value, gradient, hessian }, output) => {
      const atZero = split.atZero[output];
      return {
        value: value - atZero.value - product(atZero.gradient, inputs),
        gradient: gradient.map((slope, input) => slope - atZero.gradient[input]),
        hessian,
      };
    });
    for (const [output, { value, gradient }] of expansions.entries()) {
      const place = split.first - this.values.length + output;
      this.remainders[place] = value;
      for (const [input, terms] of slopes.entries())
        for (const term of terms) this.sum.add(term[0], gradient[input] * term[1]);
      this.remainderSlopes[place] = this.takeSum();
    }
    this.evaluated.push({ split, slopes, expansions });
  }

  private valueOf(terms: Terms): number {
    const { values, remainders } = this;
    return sumOf(terms, (index) => (index < values.length ? values[index] : remainders[index - values.length]));
  }

  private slopesOf(terms: Terms): Terms {
    const { sum, values } = this;
    for (const [index, weight] of terms)
      if (index < values.length) sum.add(index, weight);
      else for (const term of this.remainderSlopes[index - values.length]) sum.add(term[0], weight * term[1]);
    return this.takeSum();
  }

  private takeSum(): Terms {
    const { sum } = this;
    const terms: [number, number][] = [];
    for (let at = 0; at < sum.count; at++) terms.push([sum.indices[at], sum.values[sum.indices[at]]]);
    sum.clear();
    return terms;
  }
}
