// The steady response to loads and prescribed values that oscillate, at each of some frequencies.

import { requireKnownKeys, SolveError } from "@ritzfem/base";
import { largestOf } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { known } from "../once.ts";
import { fail, within } from "../places.ts";
import { type HarmonicSettings, highestFrequency } from "../settings.ts";
import type { SystemState } from "../state.ts";
import { type ComplexParts, interleaved, mapParts } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import { type Contribution, DynamicStiffness, type Excitation, lessBorder } from "./dynamic-stiffness.ts";
import { aroundResonances, frequenciesOf } from "./frequencies.ts";
import { DirectResponse } from "./harmonic-direct.ts";
import { ModalResponse } from "./harmonic-modal.ts";
import { isPrestressed, requireLinearizable } from "./linearization.ts";
import { onHeldDofs } from "./operator.ts";
import { type FrequencyResponse, type Perturbation, requireAlone } from "./procedure.ts";
import type { Start } from "./ramp.ts";

/** By default, the frames hold no more unknowns than this in all. */
const KEPT_UNKNOWNS = 1.5e7;
/** An excitation that depends on the frequency is looked at so many times, to find its shapes. */
const SAMPLES = 5;

/** A way to solve, and the frequencies that it takes. */
interface Method {
  readonly frequencies: readonly number[];
  solve(contributions: readonly Contribution[], excitation: Excitation, omega: number): ComplexParts;
}

function checkSettings(settings: HarmonicSettings, start: Start): void {
  if (typeof settings !== "object" || settings === null) fail('"harmonic" needs its "frequencies".');
  requireKnownKeys(settings, ["frequencies", "modes", "damping", "lossFactor", "preload", "frames"]);
  const { modes, damping, lossFactor = 0, frames = 1, preload } = settings;
  if (damping !== undefined && modes === undefined)
    fail(
      '"damping" gives the ratios of modes, so it needs "modes". A direct response takes a "lossFactor", which is twice such a ratio.',
    );
  if (!(Number.isFinite(lossFactor) && lossFactor >= 0)) fail(`"lossFactor" must be 0 or more, not ${lossFactor}.`);
  if (!(Number.isInteger(frames) && frames > 0)) fail(`"frames" must be a whole number from 1, not ${frames}.`);
  if (preload && !start.before && !isPrestressed(start))
    fail("The loads of a harmonic response are its amplitudes, so a preload needs a static step before it.");
}

function samplesOf(system: DynamicStiffness, frequencies: readonly number[]): Excitation[] {
  const count = system.varies.excitation ? Math.min(SAMPLES, frequencies.length) : 1;
  const indexOf = (at: number): number => Math.round((at * (frequencies.length - 1)) / Math.max(1, count - 1));
  return Array.from({ length: count }, (_, at) => system.excitationAt(frequencies[indexOf(at)]));
}

function methodOf(equations: Equations, start: Start, system: DynamicStiffness, settings: HarmonicSettings): Method {
  const frequencies = frequenciesOf(settings);
  const samples = samplesOf(system, frequencies);
  const isZero = ({ real, imag }: ComplexParts): boolean => largestOf(real) + largestOf(imag) === 0;
  if (start.before && !system.varies.excitation && isZero(samples[0].forces) && isZero(samples[0].motion))
    fail(
      'This step has no loads of its own. Those of the problem and of the steps before are a preload, so give the amplitudes in its "conditions".',
    );
  if (settings.modes === undefined) {
    const direct = new DirectResponse(equations);
    return { frequencies, solve: (...given) => direct.solve(...given) };
  }
  if (system.varies.matrices)
    fail('A stiffness, a damping or a mass that depends on "frequency" has no modes. Leave out "modes".');
  const modal = new ModalResponse(equations, system.contributionsAt(0), samples, settings);
  modal.checkCoverage(highestFrequency(settings));
  return {
    frequencies: Array.isArray(settings.frequencies) ? frequencies : aroundResonances(frequencies, modal.resonances),
    solve: (_, excitation, omega) => modal.solve(excitation, omega),
  };
}

function explained(error: unknown, frequency: number): unknown {
  if (!(error instanceof SolveError)) return error;
  const cause =
    frequency > 0 ? " At a natural frequency, a response needs damping." : " At 0 Hz, the body must be held.";
  return new SolveError(
    error.reason,
    `At ${rounded(frequency, 7)} Hz: ${error.message}${error.reason === "singular" ? cause : ""}`,
  );
}

function responseOf(equations: Equations, start: Start, settings: HarmonicSettings): FrequencyResponse {
  const { residual, constraints, size } = equations;
  checkSettings(settings, start);
  requireLinearizable(equations, "A harmonic response");
  if (!residual.orders.some(Boolean) && !residual.imaginary?.orders.some(Boolean))
    fail("A harmonic response needs equations with a mass or a damping, written with dt.");
  const system = new DynamicStiffness(equations, start, settings);
  const { frequencies, solve } = methodOf(equations, start, system, settings);
  const held = constraints.held();
  const about = start.before || !residual.linear ? system.base.values : undefined;
  const at = (frequency: number): SystemState => {
    const omega = 2 * Math.PI * frequency;
    const contributions = system.contributionsAt(frequency);
    const excitation = system.excitationAt(frequency);
    try {
      const amplitudes = solve(contributions, excitation, omega);
      const unbalanced = lessBorder(excitation.forces, contributions, omega, amplitudes);
      const reactions = mapParts(unbalanced, (part) =>
        onHeldDofs(
          held,
          part.map((force) => 0 - force),
        ),
      );
      return {
        values: interleaved(amplitudes),
        complex: true,
        frequency,
        about,
        aboutHistory: system.base.advanced,
        forces: known(interleaved(reactions)),
      };
    } catch (error) {
      throw explained(error, frequency);
    }
  };
  return { frequencies, frames: settings.frames ?? Math.ceil(KEPT_UNKNOWNS / size), at };
}

export const harmonic: Perturbation = {
  dynamic: true,
  perturb(equations, start) {
    const { analysis = {} } = equations.problem;
    return within(analysis, () => {
      requireAlone(analysis, "harmonic", ["modes", "time", "loadSteps"]);
      return responseOf(equations, start, analysis.harmonic as HarmonicSettings);
    });
  },
};
