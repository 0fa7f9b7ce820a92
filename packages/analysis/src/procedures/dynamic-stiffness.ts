// The dynamic stiffness K + iω C - ω² M of a harmonic response, and the amplitudes that it is solved for.

import type { State } from "@ritzfem/assembly";
import { asForm, freeNames } from "@ritzfem/forms/internal";
import type { Matrix } from "@ritzfem/storage";
import { largestOf } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { once } from "../once.ts";
import { fail, within } from "../places.ts";
import { frequencyNames, type HarmonicSettings } from "../settings.ts";
import { linearizationPoint, type SystemState } from "../state.ts";
import { addProduct, type ComplexParts, combination, mapParts } from "../vectors.ts";
import {
  addPreload,
  addPrestress,
  isPrestressed,
  restingState,
  takesPreload,
  unloadedTangent,
  weightsOf,
} from "./linearization.ts";
import { type Operator, operatorOf } from "./operator.ts";
import { OwnLoads } from "./own-loads.ts";
import type { Load, Start } from "./ramp.ts";

const PARTS = { real: "real", imag: "imag" } as const;

/** One matrix of the sum. */
export interface Contribution {
  readonly operator: Operator;
  /** Of the derivative in time that it multiplies. */
  readonly order: number;
  /** Its factor, besides (iω) to the power of its order. */
  readonly weight: ComplexParts<number>;
}

/** The amplitudes of the loads, and of the motion of the constrained DOFs. */
export interface Excitation {
  readonly forces: ComplexParts;
  readonly motion: ComplexParts;
}

export function factorOf(
  { order, weight: { real, imag } }: Omit<Contribution, "operator">,
  omega: number,
): ComplexParts<number> {
  if (order === 1) return { real: -omega * imag, imag: omega * real };
  return mapParts({ real, imag }, (part) => (order === 2 ? -(omega ** 2) * part : part));
}

/** What is left of some forces after the product of the constrained rows and columns with a vector. */
export function lessBorder(
  forces: ComplexParts,
  contributions: readonly Contribution[],
  omega: number,
  x: ComplexParts,
): ComplexParts {
  const left = mapParts(forces, (part) => part.slice());
  for (const each of contributions)
    addProduct(
      left,
      mapParts(factorOf(each, omega), (part) => -part),
      mapParts(x, each.operator.border),
    );
  return left;
}

function usesFrequency(value: unknown): boolean {
  const names = freeNames(value);
  return Object.keys(frequencyNames(0)).some((name) => names.has(name));
}

export class DynamicStiffness {
  /** Whether the matrices depend on the frequency, and whether the excitation does. */
  readonly varies: { readonly matrices: boolean; readonly excitation: boolean };
  /** The state that it oscillates about. */
  readonly base: SystemState;
  private readonly equations: Equations;
  private readonly start: Start;
  private readonly settings: HarmonicSettings;
  private readonly state: State;
  private readonly own: OwnLoads;
  /** The loads that depend on the frequency, and the forces of the others. */
  private readonly varying: readonly Load[];
  private readonly steadyForces: ComplexParts;
  private readonly constantMatrices = once(() => this.assemble());
  private readonly constantExcitation = once(() => this.excite(0));

  constructor(equations: Equations, start: Start, settings: HarmonicSettings) {
    const { size, residual } = equations;
    this.equations = equations;
    this.start = start;
    this.settings = settings;
    this.base = restingState(equations, start);
    this.state = linearizationPoint(this.base);
    equations.supports.linearizeAbout(settings.preload === false ? { values: new Float64Array(size) } : this.state);
    const own = new OwnLoads(equations, start, this.state);
    this.own = own;
    const timed = own.loads.find((load) => load.timed);
    if (timed || freeNames([...own.prescribed]).has("t"))
      within(typeof timed?.source?.item === "object" ? timed.source.item : {}, () =>
        fail(
          'In a harmonic response, loads and prescribed values are amplitudes, so they cannot depend on t. They may be complex, and use "frequency".',
        ),
      );
    const hasUnknown = ({ form }: Load): boolean => {
      const names = freeNames(form);
      return residual.space.fields.some(({ name }) => names.has(name));
    };
    const inMatrices = start.loading.loads.some(
      (load) => !load.follower && usesFrequency(load.form) && hasUnknown(load),
    );
    this.varying = own.loads.filter(({ form }) => usesFrequency(form));
    this.varies = { matrices: inMatrices, excitation: this.varying.length > 0 || usesFrequency([...own.prescribed]) };
    this.steadyForces = mapParts(PARTS, (part) =>
      combination(size, [1, own.forces(part)], [-1, own.forcesOf(this.varying, { part, names: {} })]),
    );
  }

  /** The first is the real stiffness. */
  contributionsAt(frequency: number): readonly Contribution[] {
    return this.varies.matrices ? this.assemble(frequency) : this.constantMatrices();
  }

  excitationAt(frequency: number): Excitation {
    return this.varies.excitation ? this.excite(frequency) : this.constantExcitation();
  }

  private excite(frequency: number): Excitation {
    const { own, varying, steadyForces, equations } = this;
    const names = frequencyNames(frequency);
    const forces = mapParts(PARTS, (part) =>
      combination(equations.size, [1, steadyForces[part]], [1, own.forcesOf(varying, { part, names })]),
    );
    // The load of a warming is the stiffness times a strain, so it has the loss too.
    const { lossFactor = 0 } = this.settings;
    if (lossFactor > 0) {
      const ofBodies = own.loads.filter(({ ofBody }) => ofBody);
      const thermal = mapParts(PARTS, (part) => own.forcesOf(ofBodies, { part, names }));
      addProduct(forces, { real: 0, imag: lossFactor }, thermal);
    }
    return { forces, motion: mapParts(PARTS, (part) => own.motionOf(own.values({ part, names }), part)) };
  }

  private assemble(frequency?: number): Contribution[] {
    const { equations, start, state, settings } = this;
    const { solves, traits } = equations;
    const { preload, lossFactor = 0 } = settings;
    const given = equations.residual;
    const residual = frequency === undefined ? given : given.restated(asForm(given.form, frequencyNames(frequency)));
    const isUnloaded = preload === false && traits.largeDisplacement;
    const tangent = isUnloaded
      ? unloadedTangent(equations, start, state.time ?? 0)
      : solves.timed("assemble", () => residual.jacobian(state));
    const isPreloaded = takesPreload(equations, start, preload);
    if (isPreloaded && start.before) addPreload(equations, start, this.base, tangent);
    if (isPreloaded && isPrestressed(start)) addPrestress(equations, start, this.base, tangent);
    const stiffness = {
      operator: operatorOf(equations, tangent, "stiffness"),
      order: 0,
      weight: { real: 1, imag: lossFactor },
    };
    const contributionOf = (
      order: number,
      weight: ComplexParts<number>,
      assemble: () => Matrix | undefined,
    ): Contribution[] => {
      const matrix = solves.timed("assemble", assemble);
      return matrix && largestOf(matrix.values) > 0
        ? [{ operator: operatorOf(equations, matrix, "other"), order, weight }]
        : [];
    };
    const { imaginary } = residual;
    const hasOrder = (order: number): boolean =>
      order === 0 || [residual, imaginary].some((each) => (order === 1 ? each?.hasRates : each?.orders.includes(2)));
    const others = [0, 1, 2].filter(hasOrder).flatMap((order) => {
      const weights = weightsOf(order);
      return [
        ...contributionOf(order, { real: 1, imag: 0 }, () =>
          order > 0 ? residual.jacobian(state, { weights }) : undefined,
        ),
        ...contributionOf(order, { real: 0, imag: 1 }, () => imaginary?.jacobian(residual.ofForms(state), { weights })),
      ];
    });
    return [stiffness, ...others];
  }
}
