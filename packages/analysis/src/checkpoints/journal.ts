// Keeps the record of a run, writes it as checkpoints, and gives back the phases of one that is resumed.

import type { Space } from "@ritzfem/dof";
import { requireWhole } from "../communicator.ts";
import type { Problem } from "../model/problem.ts";
import { fail, within } from "../places.ts";
import type { Warnings } from "../warnings.ts";
import { pack, unpack } from "./container.ts";
import { fingerprintOf, fingerprintsOf } from "./fingerprint.ts";
import type { PhaseRecord } from "./records.ts";

export interface StepRecord {
  /** Both are worked out only if a checkpoint is made. */
  fingerprint(): number;
  readonly phases: readonly (() => PhaseRecord)[];
}

interface Checkpoint {
  readonly fingerprints: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly steps: readonly { readonly fingerprint: number; readonly phases: readonly PhaseRecord[] }[];
}

/** A run goes on for so many times as long as the last checkpoint took, before the next. */
const WORK_BETWEEN = 9;

function once<T>(compute: () => T): () => T {
  let known: { value: T } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}

export class Journal {
  private readonly problem: Problem;
  private readonly warnings: Warnings;
  private readonly fingerprints: () => Checkpoint["fingerprints"];
  /** The steps of the checkpoint, until the run has passed them. */
  private saved: Checkpoint["steps"] = [];
  private earlier: readonly StepRecord[] = [];
  private step: StepRecord = { fingerprint: () => 0, phases: [] };
  private nextAt = 0;

  constructor(problem: Problem, warnings: Warnings, spaces: readonly Space[]) {
    const { mesh, resume, onCheckpoint } = problem;
    this.problem = problem;
    this.warnings = warnings;
    this.fingerprints = once(() => fingerprintsOf(problem, spaces));
    if (resume ?? onCheckpoint) requireWhole(mesh, "checkpoints");
    if (resume === undefined) return;
    const checkpoint = within(resume, () => unpack(resume) as Checkpoint);
    const own = this.fingerprints();
    const keys = Object.keys({ ...own, ...checkpoint.fingerprints });
    const changed = keys.filter((key) => own[key] !== checkpoint.fingerprints[key]);
    if (changed.length > 0) this.refuse(`it differs in its ${changed.includes("mesh") ? "mesh" : changed.join(", ")}`);
    this.saved = checkpoint.steps;
    for (const sentence of checkpoint.warnings) warnings.addSentence(sentence);
  }

  beginStep(earlier: readonly StepRecord[], description: object): void {
    this.earlier = earlier;
    this.step = { fingerprint: once(() => fingerprintOf(description)), phases: [] };
    const saved = this.saved[earlier.length];
    if (saved && saved.fingerprint !== this.step.fingerprint())
      this.refuse(`its step ${earlier.length + 1} is another`);
  }

  /** What the checkpoint has of the phase that is about to run. */
  savedPhase(): PhaseRecord | undefined {
    return this.saved[this.earlier.length]?.phases[this.step.phases.length];
  }

  /** Writes a checkpoint in the middle of a phase, if one is due. */
  offer(record: () => PhaseRecord): void {
    if (performance.now() >= this.nextAt) this.write({ ...this.step, phases: [...this.step.phases, record] });
  }

  finishPhase(record: () => PhaseRecord): void {
    const isNew = !this.savedPhase()?.progress.end;
    this.step = { ...this.step, phases: [...this.step.phases, once(record)] };
    if (isNew) this.write(this.step);
  }

  finishStep(): StepRecord[] {
    const records = [...this.earlier, this.step];
    if (records.length >= this.saved.length) this.saved = [];
    return records;
  }

  /** Refuses a checkpoint that has more steps than were asked for. */
  requirePassed(): void {
    if (this.saved.length > 0) this.refuse(`it has ${this.saved.length} steps`);
  }

  encode(records: readonly StepRecord[]): Uint8Array {
    const steps = records.map(({ fingerprint, phases }) => ({
      fingerprint: fingerprint(),
      phases: phases.map((record) => record()),
    }));
    const checkpoint: Checkpoint = { fingerprints: this.fingerprints(), warnings: this.warnings.sentences, steps };
    return pack(checkpoint);
  }

  private write(step: StepRecord): void {
    const { onCheckpoint } = this.problem;
    if (!onCheckpoint) return;
    const started = performance.now();
    onCheckpoint(this.encode([...this.earlier, step]));
    const ended = performance.now();
    this.nextAt = ended + WORK_BETWEEN * (ended - started);
  }

  private refuse(cause: string): never {
    return within(this.problem.resume ?? {}, () => fail(`This checkpoint belongs to another model: ${cause}.`));
  }
}
