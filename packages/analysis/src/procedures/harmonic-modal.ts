// A harmonic response by modes. The basis is completed by residual vectors: the static responses of the modes that are left out
// to the loads, to the inertia of a motion of the supports, and to dampers. Any damping is projected on it in full.

import { SolveError } from "@ritzfem/base";
import { solve } from "@ritzfem/solvers";
import { DenseMatrix } from "@ritzfem/storage";
import { largestOf } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import type { HarmonicSettings } from "../settings.ts";
import { frequencyOf } from "../state.ts";
import { addProduct, type ComplexParts, combination, interleaved, mapParts } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import { type Contribution, type Excitation, factorOf } from "./dynamic-stiffness.ts";
import { coupledIn, dampingRatios, ModalBasis, projectMatrix, projectOn, superpose } from "./modal-basis.ts";
import { onFreeDofs } from "./operator.ts";

/** The modes that are left out must lie this many times above the highest frequency for their response to be nearly static. */
const CLEARANCE = 1.5;

/** A contribution, projected on the basis. */
interface Projected extends Omit<Contribution, "operator"> {
  readonly columns: readonly Float64Array[];
}

/** An excitation as the basis sees it. */
interface Drive {
  /** The motion of all the DOFs if the supports moved slowly. The response is added to it. */
  readonly motion: ComplexParts;
  /** The loads on the free DOFs, each with what gives its factor. */
  readonly loads: readonly (Omit<Contribution, "operator"> & { readonly forces: ComplexParts })[];
}

/** A natural frequency, and the fraction of critical damping in its mode. */
export interface Resonance {
  readonly frequency: number;
  readonly damping: number;
}

function diagonalOf(entries: readonly number[]): Float64Array[] {
  return entries.map((entry, at) => new Float64Array(entries.length).fill(entry, at, at + 1));
}

export class ModalResponse {
  private readonly equations: Equations;
  private readonly contributions: readonly Contribution[];
  private readonly basis: ModalBasis;
  /** The modes, and then the residual vectors, which are orthonormal in the stiffness. */
  private readonly vectors: Float64Array[];
  /** The first two are the stiffness and the mass. */
  private readonly projected: readonly Projected[];
  private readonly coupled: readonly number[];
  private latest: { readonly excitation: Excitation; readonly drive: Drive } | undefined;

  /** `samples` are excitations that span those of all the frequencies. */
  constructor(
    equations: Equations,
    contributions: readonly Contribution[],
    samples: readonly Excitation[],
    settings: HarmonicSettings,
  ) {
    const count = settings.modes as number;
    const ratios = dampingRatios(settings.damping, count);
    const [stiffness] = contributions;
    const mass =
      contributions.find(({ order, weight }) => order === 2 && weight.real === 1) ??
      fail(
        'A response by modes needs equations of second order in time. Leave out "modes", and it is solved directly.',
      );
    const dampers = contributions.filter((each) => each !== stiffness && each !== mass);
    const basis = new ModalBasis(equations, stiffness.operator, mass.operator.matrix, count);
    this.equations = equations;
    this.contributions = contributions;
    this.basis = basis;
    const drives = samples.map((sample) => this.driveOf(sample));
    const shapes = drives.flatMap(({ loads }) => loads.flatMap(({ forces }) => [forces.real, forces.imag]));
    const residuals = basis.residualVectors(
      shapes,
      dampers.map(({ operator }) => operator.matrix),
    );
    this.vectors = [...basis.modes, ...residuals];
    const masses = diagonalOf(this.vectors.map(() => 1));
    for (const [at, column] of projectMatrix(residuals, mass.operator.matrix).entries())
      masses[count + at].set(column, count);
    const modalDamping = this.vectors.map((_, at) =>
      at < count ? 2 * ratios[at] * Math.sqrt(basis.eigenvalues[at]) : 0,
    );
    this.projected = [
      { ...stiffness, columns: diagonalOf([...basis.eigenvalues, ...residuals.map(() => 1)]) },
      { ...mass, columns: masses },
      { order: 1, weight: { real: 1, imag: 0 }, columns: diagonalOf(modalDamping) },
      ...dampers.map((each) => ({ ...each, columns: projectMatrix(this.vectors, each.operator.matrix) })),
    ];
    this.coupled = coupledIn(
      this.projected.map(({ columns }) => columns),
      this.vectors.length,
    );
    this.latest = { excitation: samples[0], drive: this.projectedDrive(drives[0]) };
  }

  get resonances(): Resonance[] {
    return Array.from(this.basis.eigenvalues, (eigenvalue, at) => ({
      frequency: frequencyOf(eigenvalue),
      damping: this.entryAt(at, at, Math.sqrt(eigenvalue)).imag / (2 * eigenvalue) || 0,
    }));
  }

  /** Warns if modes that are left out, and that the loads move, may resonate below or near the highest frequency. */
  checkCoverage(highest: number): void {
    const { basis, projected, equations } = this;
    const count = basis.modes.length;
    const reached = frequencyOf(basis.eigenvalues[count - 1]);
    const masses = projected[1].columns.slice(count).map((column, at) => column[count + at]);
    const omitted = frequencyOf(1 / Math.max(0, ...masses));
    const isMassless = !(omitted < 1e6 * Math.max(reached, highest));
    if (isMassless || (reached >= highest && omitted >= CLEARANCE * highest)) return;
    equations.warnings.add(
      `The modes reach ${rounded(reached)} Hz, which is not enough for a response up to ${rounded(highest)} Hz: resonances may be missing. Ask for more modes, up to twice that frequency.`,
      equations.problem.analysis,
    );
  }

  solve(excitation: Excitation, omega: number): ComplexParts {
    const { vectors, contributions } = this;
    const { size } = this.equations;
    if (this.latest?.excitation !== excitation)
      this.latest = { excitation, drive: this.projectedDrive(this.driveOf(excitation)) };
    const { motion, loads } = this.latest.drive;
    const forces = { real: new Float64Array(vectors.length), imag: new Float64Array(vectors.length) };
    for (const each of loads) addProduct(forces, factorOf(each, omega), each.forces);
    const { real, imag } = mapParts(this.amplitudesUnder(forces, omega), (part) =>
      contributions[0].operator.expand(superpose(vectors, part)),
    );
    return {
      real: combination(size, [1, real], [1, motion.real]),
      imag: combination(size, [1, imag], [1, motion.imag]),
    };
  }

  private driveOf({ forces, motion }: Excitation): Drive {
    const { equations, basis } = this;
    const { size } = equations;
    const [stiffness, ...others] = this.contributions;
    const applied = {
      order: 0,
      weight: { real: 1, imag: 0 },
      forces: mapParts(forces, (part) => onFreeDofs(equations, part.slice())),
    };
    if (largestOf(motion.real) + largestOf(motion.imag) === 0) return { motion, loads: [applied] };
    const parts = mapParts(motion, (held) => ({ held, free: basis.following(held) }));
    const resisting = others.map(({ operator, order, weight }) => ({
      order,
      weight: mapParts(weight, (part) => -part),
      forces: mapParts(parts, ({ held, free }) =>
        combination(size, [1, onFreeDofs(equations, operator.border(held))], [1, operator.matrix.multiply(free)]),
      ),
    }));
    return {
      motion: mapParts(parts, ({ held, free }) =>
        combination(size, [1, held], [1, stiffness.operator.expand(free.slice())]),
      ),
      loads: [applied, ...resisting],
    };
  }

  private projectedDrive({ motion, loads }: Drive): Drive {
    const project = (part: Float64Array): Float64Array => projectOn(this.vectors, part);
    return { motion, loads: loads.map((each) => ({ ...each, forces: mapParts(each.forces, project) })) };
  }

  private entryAt(row: number, column: number, omega: number): ComplexParts<number> {
    const sum = { real: 0, imag: 0 };
    for (const each of this.projected) {
      const { real, imag } = factorOf(each, omega);
      sum.real += real * each.columns[column][row];
      sum.imag += imag * each.columns[column][row];
    }
    return sum;
  }

  private amplitudesUnder(forces: ComplexParts, omega: number): ComplexParts {
    const { coupled, projected } = this;
    const amplitudes = mapParts(forces, (part) => new Float64Array(part.length));
    const isCoupled = new Set(coupled);
    for (let at = 0; at < forces.real.length; at++) {
      if (isCoupled.has(at)) continue;
      const { real, imag } = this.entryAt(at, at, omega);
      const square = real ** 2 + imag ** 2;
      if (!(Math.sqrt(square) > 1e-13 * projected[0].columns[at][at]))
        throw new SolveError("singular", `Mode ${at + 1} has no bound.`);
      amplitudes.real[at] = (forces.real[at] * real + forces.imag[at] * imag) / square;
      amplitudes.imag[at] = (forces.imag[at] * real - forces.real[at] * imag) / square;
    }
    if (coupled.length === 0) return amplitudes;
    const matrix = new DenseMatrix({ size: coupled.length, entryType: "complex" });
    for (const [i, row] of coupled.entries())
      for (const [j, column] of coupled.entries()) {
        const { real, imag } = this.entryAt(row, column, omega);
        matrix.set(i, j, { re: real, im: imag });
      }
    const x = solve(matrix, interleaved(mapParts(forces, (part) => Float64Array.from(coupled, (at) => part[at]))));
    for (const [i, at] of coupled.entries()) {
      amplitudes.real[at] = x[2 * i];
      amplitudes.imag[at] = x[2 * i + 1];
    }
    return amplitudes;
  }
}
