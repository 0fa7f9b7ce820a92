// Springs and dashpots at large displacement. Each acts on a few motions m of its ends that are not linear in the DOFs, by the
// forces K m + C dt(m).
import type { NonlinearElement } from "@ritzfem/analysis";
import type { Formulation, GaugeState } from "@ritzfem/analysis/internal";
import type { Configuration } from "@ritzfem/assembly/internal";
import { combined, type Row, rowTimes } from "../connectors/ends.ts";
import { elementOf } from "../connectors/lumps.ts";
import { elementOn, forcesOfEnergy, squareOf } from "./elements.ts";
import { added, dotOf, type JetVector, unitOf } from "./jet.ts";
import { evaluated, type Moving, mapped, sumsOf } from "./moving.ts";

/** Within this angle of whole turns, the least disturbance would swing the axis of a rotation vector. */
const NEAR_WHOLE_TURN = 0.3;

export interface SpringMotion extends Moving<JetVector> {
  /** Whether they are angles of at most half a turn, to which the whole turns are still to be added. */
  readonly winds?: boolean;
}

/** How much longer a line has become whose ends part by some rows. It keeps its digits however little that is. */
export function elongationOf(offset: readonly number[], relative: readonly Row[]): SpringMotion {
  return mapped(sumsOf(relative), (change) => {
    const line = added(change, offset);
    const lengths = dotOf(line, line)
      .power(0.5)
      .plus(Math.hypot(...offset));
    return [dotOf(change, added(line, offset)).times(lengths.power(-1))];
  });
}

/** Some angles with the whole turns that bring them nearest to what they were. */
function wound(angles: JetVector, before: readonly number[]): JetVector {
  const own = angles.map(({ value }) => value);
  const hasAxis = Math.hypot(...own) > NEAR_WHOLE_TURN;
  const along = hasAxis ? own : before;
  const axis = along.map((each) => each / (Math.hypot(...along) || 1));
  const turns = Math.round(axis.reduce((sum, each, k) => sum + each * (before[k] - own[k]), 0) / (2 * Math.PI));
  return turns === 0 ? angles : added(angles, hasAxis ? unitOf(angles) : axis, 2 * Math.PI * turns);
}

const times = (matrix: readonly (readonly number[])[], vector: readonly number[]): number[] =>
  matrix.map((row) => row.reduce((sum, entry, k) => sum + entry * vector[k], 0));

/** The matrices of a spring and of a dashpot on the same motions. */
interface Coefficients {
  readonly stiffness?: number[][];
  readonly damping?: number[][];
}

export class MovingSpring {
  private readonly model: Formulation;
  private readonly motion: SpringMotion;
  private readonly element: NonlinearElement | undefined;

  constructor(model: Formulation, motion: SpringMotion, { stiffness, damping }: Coefficients) {
    this.model = model;
    this.motion = motion;
    if (!stiffness && !damping) return;
    const history = motion.winds && stiffness ? stiffness.map(() => 0) : undefined;
    const size = motion.inputs.length;
    this.element = elementOn(
      motion.inputs,
      { ...(history && { history, winds: true }), symmetric: !damping },
      (state) => {
        const motions = history ? wound(motion.at(state.values), state.history) : motion.at(state.values);
        const forces = (stiffness ?? (damping as number[][])).map((row) =>
          dotOf(motions, row).times(stiffness ? 0.5 : 0),
        );
        const elastic = {
          ...forcesOfEnergy(dotOf(motions, forces)),
          history: history && motions.map(({ value }) => value),
        };
        if (!damping) return elastic;
        const slopesBy = (input: number): number[] => motions.map(({ gradient }) => gradient[input]);
        const turningBy = (input: number): number[] =>
          times(
            motions.map(({ hessian }) => hessian.slice(input * size, (input + 1) * size)),
            state.rates,
          );
        const dragOn = (input: number, speeds: readonly number[]): number =>
          times([slopesBy(input)], times(damping, speeds))[0];
        const speeds = times(
          motions.map(({ gradient }) => gradient),
          state.rates,
        );
        const turning = dotOf(motions, times(damping, speeds)).hessian;
        return {
          ...elastic,
          forces: elastic.forces.map((force, input) => force + dragOn(input, speeds)),
          stiffness: squareOf(
            size,
            (i, j) => elastic.stiffness[i][j] + turning[i * size + j] + dragOn(i, turningBy(j)),
          ),
          damping: squareOf(size, (i, j) => dragOn(i, slopesBy(j))),
        };
      },
    );
    model.elements.push(this.element);
  }

  /** The derivatives of its motions by the DOFs, in a state or in the one that a small motion is about. */
  slopesIn(state: Configuration): Row[] {
    const motions = this.motionsAt(this.model.supports.about ?? state);
    return motions.map(({ gradient }) => combined(this.motion.inputs, gradient));
  }

  /** Its motions in a state, or their changes in a small motion. */
  motionsIn(state: Configuration & Partial<Pick<GaugeState, "historyOf">>): number[] {
    if (this.model.supports.about) return this.slopesIn(state).map((row) => rowTimes(row, state.values));
    const before = this.element?.history && state.historyOf?.(this.element);
    const motions = this.motionsAt(state);
    return (before ? wound(motions, Array.from(before)) : motions).map(({ value }) => value);
  }

  /** How the forces of a stiffness turn as its ends move. */
  stressElementIn(state: Configuration, stiffness: number[][]): { dofs: number[]; stiffness: Float64Array } {
    const motions = this.motionsAt(state);
    const forces = times(
      stiffness,
      motions.map(({ value }) => value),
    );
    const turning = forcesOfEnergy(dotOf(motions, forces)).stiffness;
    const { dofs, entries } = elementOf(this.motion.inputs, turning);
    return { dofs, stiffness: entries };
  }

  private motionsAt(state: Configuration): JetVector {
    this.model.supports.rotations?.load(state);
    return evaluated(this.motion, (dof) => state.values[dof]);
  }
}
