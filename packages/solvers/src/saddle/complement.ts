// An approximate inverse of S = Gᵀ F⁻¹ G + C, where F is the velocity's block and G the gradient. It is made from the entries
// alone, as a sum of terms, each of which rules where S is least like the others:
//
//   viscosity    S is like the pressure's mass over the viscosity, and so is the diagonal of Gᵀ diag(F)⁻¹ G.
//   mobility     A smooth pressure drives a flow in proportion to its gradient, against inertia, drag or the walls of a narrow
//                channel. One cycle on a uniform load measures that. In time, it gives the term of Cahouet and Chabard.
//   convection   A⁻¹ N M⁻¹, from the pressure's Laplacian, convection and mass, as in pressure convection–diffusion (PCD).
//   level        A constant pressure, which in a closed region only one pinned value resists.
import { type Step, scaling } from "../preconditioners/preconditioner.ts";
import { type Convection, type FieldCycle, scalarCycle } from "./field-cycle.ts";
import { addProduct, type NodeMatrix, transposedOf } from "./node-matrix.ts";
import {
  diagonalOfProduct,
  type Half,
  interpolationOf,
  partsOf,
  productOf,
  sumOf,
  times,
  volumesOf,
} from "./pressure-matrices.ts";

/** The factors of the first three terms, which gave the fewest iterations on tetrahedra and hexahedra alike. */
const FACTORS = { viscous: 3, mobile: 1.5, convective: 1.5 };
/** The diagonal of a Laplacian is raised by this fraction, since a constant may cost it nothing. */
const SHIFT = 1e-6;

export interface Blocks {
  readonly gradient: NodeMatrix;
  /** The reciprocals of F's diagonal, which are positive, or 0 for a prescribed unknown. */
  readonly compliance: Float64Array;
  /** The diagonal of Gᵀ diag(F)⁻¹ G. */
  readonly coupled: Float64Array;
  readonly velocity: FieldCycle;
  /** C. It has no entries if the flow is incompressible and the elements are stable. */
  readonly stabilisation: Half;
}

export interface Complement {
  readonly solve: Step;
  /** About the diagonal of S. */
  readonly diagonal: Float64Array;
}

/** The diagonal of Gᵀ diag(F)⁻¹ G. Within a cell, convection resists a flow as much as the viscosity times the Péclet number. */
function localOf({ gradient, compliance, coupled, velocity }: Blocks): Float64Array {
  const peclets = velocity.convection?.peclets;
  if (!peclets) return coupled;
  const lowered = compliance.map((entry, at) => entry / Math.hypot(1, peclets[Math.floor(at / gradient.height)]));
  return diagonalOfProduct(gradient, lowered);
}

/** The diagonal that best stands for F⁻¹ on smooth loads: 1 / diag(F), times how much further one cycle gets. */
function mobilitiesOf(blocks: Blocks, interpolation: NodeMatrix, volumes: Float64Array): Float64Array {
  const { compliance, velocity } = blocks;
  const { height } = blocks.gradient;
  const flow = new Float64Array(compliance.length);
  for (let at = 0; at < flow.length; at++) if (compliance[at] > 0) flow[at] = volumes[Math.floor(at / height)];
  velocity.solve(flow, false);
  const work = new Float64Array(volumes.length);
  const localWork = new Float64Array(volumes.length);
  for (let at = 0; at < flow.length; at++) {
    const node = Math.floor(at / height);
    work[node] += volumes[node] * flow[at];
    localWork[node] += volumes[node] * volumes[node] * compliance[at];
  }
  const local = times(interpolation, localWork, true);
  const gains = times(interpolation, work, true).map((sum, at) => Math.max(0.5, Math.abs(sum) / local[at] || 0));
  const atNodes = times(interpolation, gains);
  for (let at = 0; at < flow.length; at++)
    flow[at] = FACTORS.mobile * atNodes[Math.floor(at / height)] * compliance[at];
  return flow;
}

function addConvection({ start, columns, values }: Convection, factor: number, x: Float64Array, y: Float64Array): void {
  for (let i = 0; i < x.length; i++) {
    const own = factor * x[i];
    let sum = 0;
    for (let p = start[i]; p < start[i + 1]; p++) {
      sum += values[p] * x[columns[p]];
      y[columns[p]] -= values[p] * own;
    }
    y[i] += factor * sum;
  }
}

/**
 * N is the velocity's convection between interpolated pressures. As that is skew, its rows sum to half the flow that enters,
 * and adding the modulus of this to the diagonal gives Robin's condition at an inlet and none at an outlet.
 */
function convectiveTerm(
  convection: Convection,
  laplacian: Step,
  interpolation: NodeMatrix,
  volumes: Float64Array,
): Step {
  const count = interpolation.columnCount;
  const lightness = times(interpolation, volumes, true).map((mass) => mass && FACTORS.convective / mass);
  const spread = new Float64Array(volumes.length);
  const carried = new Float64Array(volumes.length);
  const addSkew = (factor: number, x: Float64Array, y: Float64Array): void => {
    addProduct(interpolation, 1, x, spread.fill(0));
    addConvection(convection, factor * convection.unit, spread, carried.fill(0));
    addProduct(interpolation, 1, carried, y, true);
  };
  const rowSums = new Float64Array(count);
  addSkew(1, new Float64Array(count).fill(1), rowSums);
  const given = new Float64Array(count);
  const convect: Step = (z, transpose) => {
    given.set(z);
    for (let at = 0; at < count; at++) z[at] *= Math.abs(rowSums[at]);
    addSkew(transpose ? -1 : 1, given, z);
  };
  const steps = [scaling(lightness), convect, laplacian];
  return (z, transpose) => {
    for (const step of transpose ? steps.toReversed() : steps) step(z, transpose);
  };
}

/** The inverse of S on the constant of each part. A part whose level nothing settles is left alone. */
function levelTerm({ gradient, velocity, stabilisation }: Blocks, parts: Int32Array, diagonal: Float64Array): Step {
  const { start, values } = stabilisation;
  const count = parts.length;
  const flow = times(gradient, new Float64Array(count).fill(1));
  velocity.solve(flow, false);
  const work = times(gradient, flow, true);
  for (let row = 0; row < count; row++) for (let p = start[row]; p < start[row + 1]; p++) work[row] += 2 * values[p];
  const sums = new Float64Array(count);
  const sumOverParts = (terms: Float64Array): Float64Array => {
    sums.fill(0);
    for (let at = 0; at < count; at++) sums[parts[at]] += terms[at];
    return sums;
  };
  const sizes = sumOverParts(diagonal).slice();
  const factors = sumOverParts(work).map((energy, part) => (energy > 1e-9 * sizes[part] ? 1 / energy : 0));
  return (z) => {
    sumOverParts(z);
    for (let at = 0; at < count; at++) z[at] = factors[parts[at]] * sums[parts[at]];
  };
}

export function complementOf(blocks: Blocks): Complement {
  const { gradient, compliance, velocity, stabilisation } = blocks;
  const count = gradient.columnCount;
  const byPressure = transposedOf(gradient);
  const laplacianOf = (weights: Float64Array, added: readonly Half[]): NodeMatrix => {
    const shifts = diagonalOfProduct(gradient, weights).map((entry) => SHIFT * entry);
    return sumOf(shifts, [productOf(gradient, byPressure, weights), ...added]);
  };
  const viscous = sumOf(
    localOf(blocks).map((entry) => FACTORS.viscous * entry),
    [stabilisation],
  );
  const diagonal = blocks.coupled.map((_, row) => 2 * viscous.unit * viscous.values[viscous.start[row]]);
  const interpolation = interpolationOf(gradient);
  const volumes = volumesOf(gradient);
  const mobile = laplacianOf(mobilitiesOf(blocks, interpolation, volumes), [stabilisation]);
  const terms = [scalarCycle(viscous), scalarCycle(mobile), levelTerm(blocks, partsOf(mobile), diagonal)];
  if (velocity.convection) {
    const lightness = compliance.map((entry, at) => {
      const volume = volumes[Math.floor(at / gradient.height)];
      return entry && volume && 1 / volume;
    });
    terms.push(convectiveTerm(velocity.convection, scalarCycle(laplacianOf(lightness, [])), interpolation, volumes));
  }
  const given = new Float64Array(count);
  const part = new Float64Array(count);
  const solve: Step = (z, transpose) => {
    given.set(z);
    z.fill(0);
    for (const term of terms) {
      part.set(given);
      term(part, transpose);
      for (let at = 0; at < count; at++) z[at] += part[at];
    }
  };
  return { solve, diagonal };
}
