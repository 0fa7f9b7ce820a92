// Keeps the record of a run, writes it as checkpoints, and gives back the phases of one that is resumed.

import type { Space } from "@ritzfem/dof";
import type { Mesh } from "@ritzfem/mesh";
import { requireWhole } from "../communicator.ts";
import type { Problem } from "../model/problem.ts";
import { once } from "../once.ts";
import { fail, within } from "../places.ts";
import { tell } from "../warnings.ts";
import { joined, pack, sizeOf, unpack } from "./container.ts";
import type { Fingerprints } from "./fingerprint.ts";
import { differences, Fingerprinter, firstConflict } from "./fingerprint.ts";
import type { PhaseRecord } from "./records.ts";

/** A step as the user gave it. Several of a model's steps may come from one of the user's, and share its number. */
export interface GivenStep {
  readonly number: number;
  readonly options: object;
}

/** What the user gave, where the model is made of something that was derived from it. */
export interface Given {
  /** Without a mesh, the options must describe it. */
  readonly options: object;
  readonly steps?: readonly GivenStep[];
}

interface StepRecord {
  readonly given: Fingerprints;
  readonly phases: readonly PhaseRecord[];
}

/** The steps that have led to a state, and about how many bytes their records take. */
export interface Trail {
  readonly steps: readonly StepRecord[];
  readonly size: number;
}

interface Identity {
  readonly given: Fingerprints;
  readonly groups: Fingerprints;
  readonly numbering: Fingerprints;
}

interface Checkpoint extends Identity {
  readonly steps: readonly StepRecord[];
}

/** A run goes on for so many times as long as the last checkpoint took, before the next. That one is usually larger. */
const WORK_BETWEEN = 14;
/** A model that writes no checkpoints keeps no more than this for `save`, in bytes. */
const LONGEST_TRAIL = 2 ** 29;

export class Journal {
  private readonly problem: Pick<Problem, "mesh" | "resume" | "onCheckpoint" | "onWarning">;
  private readonly fingerprinter: Fingerprinter;
  private readonly identity: () => Identity;
  private readonly givenSteps: Given["steps"];
  /** The steps of the checkpoint, until the run has passed them. */
  private saved: readonly StepRecord[] = [];
  /** The step that is running: its index, the phases that it has finished, and what led to it, if that is being kept. */
  private index = 0;
  private step: StepRecord = { given: {}, phases: [] };
  private trail: Trail | undefined;
  /** How many of its phases have come from the checkpoint. */
  private taken = 0;
  private nextAt = 0;

  constructor(problem: Problem, spaces: readonly Space[], { options, steps }: Given = { options: problem }) {
    const { resume, onCheckpoint } = problem;
    const { mesh }: { readonly mesh?: Mesh } = options;
    const fingerprinter = new Fingerprinter(mesh ?? problem.mesh);
    this.problem = problem;
    this.fingerprinter = fingerprinter;
    this.givenSteps = steps;
    this.identity = once(() => ({
      given: { ...(mesh && { mesh: fingerprinter.ofMesh() }), ...fingerprinter.ofOptions(options) },
      groups: mesh ? fingerprinter.ofGroups(spaces) : {},
      numbering: fingerprinter.ofNumbering(spaces),
    }));
    if (resume ?? onCheckpoint) requireWhole(problem.mesh, "checkpoints");
    if (onCheckpoint) this.identity();
    if (resume === undefined) return;
    const checkpoint = within(resume, () => unpack(resume) as Checkpoint);
    this.requireOwn(checkpoint);
    this.saved = checkpoint.steps;
    if (steps) this.expect(0, steps);
  }

  /** Whether the step that is running is being recorded. */
  get records(): boolean {
    return this.trail !== undefined;
  }

  /** Refuses a checkpoint that does not lie on the way through these steps, which follow `first` others and end the run. */
  expect(first: number, steps: readonly GivenStep[]): void {
    for (const [at, step] of steps.entries())
      if (this.saved[first + at]) this.requireStep(first + at, step, this.fingerprinter.ofOptions(step.options));
    if (this.saved.length > first + steps.length) this.refuse("it has gone through more steps than this one has");
  }

  beginStep(index: number, trail: Trail | undefined, options: object): void {
    const step = this.givenSteps?.[index] ?? { number: index + 1, options };
    // Nobody can ask for `save` of a model whose steps were derived.
    this.trail = this.givenSteps && !this.problem.onCheckpoint ? undefined : trail;
    this.index = index;
    this.taken = 0;
    this.step = {
      given: this.trail || this.saved[index] ? this.fingerprinter.ofOptions(step.options) : {},
      phases: [],
    };
    if (this.saved[index]) this.requireStep(index, step, this.step.given);
  }

  /** What the checkpoint has of the phase that is about to run. `layouts` describe that phase's systems. */
  takePhase(layouts: readonly string[]): PhaseRecord | undefined {
    const { saved, index } = this;
    if (!saved[index]) return undefined;
    const { phases } = saved[index];
    const phase = phases[this.taken++];
    if (phase?.systems.map(({ layout }) => layout).join("; ") !== layouts.join("; "))
      this.refuse("its fields or history variables are laid out differently");
    if (index === saved.length - 1 && this.taken === phases.length) this.saved = [];
    return phase;
  }

  /** Writes a checkpoint in the middle of a phase, if one is due. */
  offer(record: () => PhaseRecord): void {
    if (this.isDue) this.write(() => ({ ...this.step, phases: [...this.step.phases, record()] }));
  }

  finishPhase(record: PhaseRecord | undefined, endsRun: boolean): void {
    if (record) this.step = { ...this.step, phases: [...this.step.phases, record] };
    const isLast = endsRun || this.index + 1 === this.givenSteps?.length;
    // A run that is still passing through a checkpoint would replace it by an earlier one.
    if ((isLast || this.isDue) && this.saved.length === 0) this.write(() => this.step);
  }

  finishStep(): Trail | undefined {
    const { trail, step } = this;
    if (!trail) return undefined;
    const size = trail.size + (this.problem.onCheckpoint ? 0 : sizeOf(step));
    return size > LONGEST_TRAIL ? undefined : { steps: [...trail.steps, step], size };
  }

  save(trail: Trail | undefined): Uint8Array {
    if (!trail)
      fail(
        `This model has forgotten its steps, as they took more than ${LONGEST_TRAIL / 2 ** 20} MiB. Give it "onCheckpoint", and it keeps them all.`,
      );
    return joined(this.encode(trail.steps));
  }

  private get isDue(): boolean {
    return this.problem.onCheckpoint !== undefined && performance.now() >= this.nextAt;
  }

  private encode(steps: readonly StepRecord[]): Uint8Array[] {
    const checkpoint: Checkpoint = { ...this.identity(), steps };
    return pack(checkpoint);
  }

  private write(step: () => StepRecord): void {
    const { problem, trail } = this;
    if (!problem.onCheckpoint || !trail) return;
    const started = performance.now();
    let pieces: Uint8Array[];
    try {
      pieces = this.encode([...trail.steps, step()]);
    } catch (error) {
      // The header is one string, which a history of many millions of rows outgrows.
      if (!(error instanceof RangeError)) throw error;
      this.trail = undefined;
      tell(`The run has grown too large for a checkpoint (${error.message}), and goes on with no more.`, problem);
      return;
    }
    problem.onCheckpoint(pieces);
    const ended = performance.now();
    this.nextAt = ended + WORK_BETWEEN * (ended - started);
  }

  private requireOwn({ given, groups, numbering }: Identity): void {
    const own = this.identity();
    const changed = differences(own.given, given);
    if (changed.includes("mesh")) this.refuse("it differs in its mesh");
    this.requireSame(changed, "it");
    // A group that only one of them has is used by neither.
    const group = firstConflict(own.groups, groups);
    if (group) this.refuse(`it differs in the group ${group} of its mesh`);
    // Later steps of a deck may bring in further fields.
    const fields = firstConflict(own.numbering, numbering);
    if (fields) this.refuse(`it numbers the DOFs of ${fields} differently`);
  }

  private requireStep(index: number, { number }: GivenStep, given: Fingerprints): void {
    this.requireSame(differences(given, this.saved[index].given), `its step ${number}`);
  }

  private requireSame(changed: readonly string[], subject: string): void {
    const isEnd = changed.length === 1 && changed[0].endsWith("analysis.time.end");
    const advice = isEnd ? '. To go on for longer, a run needs "steps", to which one can be added' : "";
    if (changed.length > 0) this.refuse(`${subject} differs in ${changed.join(", ")}${advice}`);
  }

  private refuse(cause: string): never {
    return within(this.problem.resume ?? {}, () => fail(`This checkpoint belongs to another model: ${cause}.`));
  }
}
