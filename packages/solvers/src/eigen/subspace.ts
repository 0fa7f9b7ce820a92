// The space that LOBPCG searches: the modes so far, their last steps, and the corrections that are added to them.
import { SolveError } from "@ritzfem/base";
import { randomBelow } from "../ordering/coarsen.ts";
import { type Columns, PANEL_WIDTH, type Panel } from "./panels.ts";
import type { Pencil } from "./pencil.ts";
import { orthonormalize, type Projection, projectOn, ritzVectors } from "./rayleigh-ritz.ts";

/** The shift σ is this fraction of the highest Ritz value, and at least the other fraction of a random vector's. */
const SHIFT = { highest: 1e-2, random: 1e-11 };
/** Corrections that keep less than this fraction of their squares are orthogonalised, and multiplied again. */
const WEAK = 1e-4;
/** Rounding alone leaves a residual of about this fraction of ‖K‖ ‖x‖. */
const ROUNDING = 2e-14;

/** The residuals K x - θ M x of the modes in some panels. */
export interface Residuals {
  readonly panels: Panel[];
  readonly norms: number[];
  /** Relative to ‖M x‖ times the larger of θ and the shift. */
  readonly relative: number[];
  /** The relative residuals that rounding alone may leave. */
  readonly floors: number[];
}

function indefinite(): SolveError {
  return new SolveError("not-positive-definite", "LOBPCG needs a stiffness and a mass with no negative eigenvalue.");
}

/** Columns, with zeros added up to `count` of them. */
function padded(columns: Columns, count: number, height: number): Columns {
  return Array.from({ length: count }, (_, at) => columns[at] ?? new Float64Array(height));
}

export class Subspace {
  modes: Panel[] = [];
  /** The Ritz values, rising. There are fewer than the panels hold if M has too low a rank, and the other vectors are zero. */
  values: number[] = [];
  shift: number;
  private steps: Panel[] = [];
  /** On the modes and the steps. */
  private known: Projection = { stiffness: [], mass: [] };
  private readonly pencil: Pencil;
  private readonly width: number;
  private readonly leastShift: number;
  private readonly stiffnessNorm: number;

  /** It starts from `count` panels of random vectors, which have a part in every mode. */
  constructor(pencil: Pencil, count: number) {
    const { panels } = pencil;
    this.pencil = pencil;
    this.width = PANEL_WIDTH * count;
    const random = randomBelow(7);
    const noise = panels.take(count);
    for (const panel of noise)
      for (let at = 0; at < PANEL_WIDTH * panels.size; at++) panel[at] = random(2 ** 24) - 2 ** 23;
    const projection = this.projectWith(noise);
    const typical = projection.stiffness[0][0] / projection.mass[0][0];
    if (!(typical > 0 && typical < Infinity)) throw indefinite();
    this.stiffnessNorm = projection.stiffness[0][0] / panels.norms(noise.slice(0, 1))[0] ** 2;
    this.leastShift = SHIFT.random * typical;
    this.shift = typical;
    this.improve(noise, [], projection);
  }

  /** The projection on the modes, the steps and some more panels. */
  private projectWith(added: readonly Panel[]): Projection {
    const { panels, stiffness, mass } = this.pencil;
    const basis = [...this.modes, ...this.steps, ...added];
    const first = basis.length - added.length;
    const places = added.flatMap((_, k) => basis.slice(0, first + k + 1).map((_, i) => [i, first + k]));
    const images = [stiffness(added), mass(added)];
    const pairs = images.flatMap((image) => places.map(([i, j]) => [basis[i], image[j - first]] as const));
    const tiles = panels.innerProducts(pairs);
    panels.giveBack(images.flat());
    const size = PANEL_WIDTH * basis.length;
    const extended = (known: Columns, own: readonly Float64Array[]): Columns => {
      const matrix = padded([], size, size);
      for (const [j, column] of known.entries()) matrix[j].set(column);
      for (const [at, [top, left]] of places.entries()) {
        for (const [k, entry] of own[at].entries()) {
          const i = PANEL_WIDTH * top + (k >> 2);
          const j = PANEL_WIDTH * left + (k & 3);
          matrix[j][i] = entry;
          matrix[i][j] = entry;
        }
      }
      return matrix;
    };
    return {
      stiffness: extended(this.known.stiffness, tiles),
      mass: extended(this.known.mass, tiles.slice(places.length)),
    };
  }

  /** Takes the best modes that some corrections allow, and uses those up. The modes that are `moving` keep their steps. */
  improve(corrections: Panel[], moving: readonly number[], given = this.projectWith(corrections)): void {
    const { panels } = this.pencil;
    const held = [...this.modes, ...this.steps];
    let added = corrections;
    let projection = given;
    let basis = orthonormalize(projection, this.shift);
    if (basis.weakest < WEAK) {
      const own = basis.vectors.filter((_, at) => basis.origins[at] >= PANEL_WIDTH * held.length);
      added = panels.combine([...held, ...corrections], own);
      panels.giveBack(corrections);
      if (basis.weakest < -0.1) throw indefinite();
      projection = this.projectWith(added);
      basis = orthonormalize(projection, this.shift, WEAK);
    }
    if (!(basis.weakest > -0.1)) throw indefinite();
    const { modes, steps } = ritzVectors(projection, basis, this.width, moving);
    const height = projection.mass.length;
    const stepCount = PANEL_WIDTH * Math.ceil(steps.length / PANEL_WIDTH);
    const kept = [...padded(modes, this.width, height), ...padded(steps, stepCount, height)];
    this.modes = panels.combine([...held, ...added], kept);
    this.steps = this.modes.splice(this.width / PANEL_WIDTH);
    panels.giveBack([...held, ...added]);
    this.known = projectOn(projection, kept);
    this.values = modes.map((_, k) => this.known.stiffness[k][k] / this.known.mass[k][k]);
    this.shift = Math.max(SHIFT.highest * this.values[modes.length - 1], this.leastShift);
    if (!(this.values[0] > -this.shift / 2)) throw indefinite();
  }

  /** The residuals in the panels of modes with these indices. */
  residuals(indices: readonly number[]): Residuals {
    const { panels, stiffness, mass } = this.pencil;
    const modes = indices.map((index) => this.modes[index]);
    const columns = indices.flatMap((index) => [0, 1, 2, 3].map((k) => PANEL_WIDTH * index + k));
    const values = columns.map((column) => this.values[column] ?? 0);
    const residuals = stiffness(modes);
    const inertial = mass(modes);
    for (const [at, residual] of residuals.entries())
      panels.subtract(inertial[at], values.slice(PANEL_WIDTH * at, PANEL_WIDTH * (at + 1)), residual);
    const forces = panels.norms(inertial).map((norm, at) => norm * Math.max(values[at], this.shift) || 1);
    panels.giveBack(inertial);
    // The residuals tell what rounding has made of the projection, which would otherwise stay wrong.
    const tiles = panels.innerProducts(residuals.flatMap((each) => this.modes.map((mode) => [mode, each] as const)));
    const { known } = this;
    for (const [at, j] of columns.entries()) {
      for (let i = 0; i < this.width; i++) {
        const tile = tiles[(at >> 2) * this.modes.length + (i >> 2)];
        known.stiffness[j][i] = values[at] * known.mass[j][i] + tile[PANEL_WIDTH * (i & 3) + (at & 3)];
        known.stiffness[i][j] = known.stiffness[j][i];
      }
    }
    const norms = panels.norms(residuals);
    return {
      panels: residuals,
      norms,
      relative: norms.map((norm, at) => norm / forces[at]),
      floors: panels.norms(modes).map((norm, at) => (ROUNDING * this.stiffnessNorm * norm) / forces[at]),
    };
  }

  /** A mode in the true unknowns, with unit mass. */
  mode(index: number): Float64Array {
    const { panels, scale } = this.pencil;
    const length = Math.sqrt(this.known.mass[index][index]);
    const vector = panels.vector(this.modes, index);
    for (let row = 0; row < vector.length; row++) vector[row] *= scale[row] / length;
    return vector;
  }
}
