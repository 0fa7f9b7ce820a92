// Runs solves, shows their progress, frames and results, and knows which text those are of.
import { DECK_FILE, describeProgress } from "@ritzfem/input/wording";
import type { Results } from "@ritzfem/mesh";
import { describeError, unpack } from "@ritzfem/viewer/internal";
import { Runner } from "./jobs/runner.ts";
import type { Fault, Input, Job, Reply, Solved } from "./messages.ts";
import type { Pictures } from "./pictures.ts";
import type { Outcome, ResultsPane } from "./results-pane.ts";
import type { RunBar } from "./run-bar.ts";
import { lineOf, parse } from "./text/read.ts";
import { lookUp, signatureOf } from "./text/values.ts";

/** How a run ended. */
export interface Verdict {
  readonly input: Input;
  readonly status: string;
  readonly fault?: Fault;
  /** Of a run that was finished. */
  readonly seconds?: number;
}

interface Parts {
  readonly pictures: Pictures;
  readonly pane: ResultsPane;
  readonly bar: RunBar;
  /** Told of each frame, and with a verdict, of the end of each run. */
  onChange(verdict?: Verdict): void;
}

export class Solving {
  private readonly runner = new Runner((reply, job) => this.receive(reply, job));
  private readonly parts: Parts;
  /** The text that the picture is of, and whether the picture is only a frame on the way. */
  private shown: { readonly meaning: string; readonly isFrame: boolean } | undefined;
  /** The latest frame, until the page has time to draw it. */
  private frame: Uint8Array | undefined;
  private last: Verdict | undefined;

  constructor(parts: Parts) {
    this.parts = parts;
  }

  get busy(): boolean {
    return this.runner.busy;
  }

  /** Forgets the last problem. */
  reset(): void {
    this.runner.cancel();
    this.shown = this.frame = this.last = undefined;
    this.parts.pane.show(undefined);
  }

  /** Starts a run at once, or else after the one under way. */
  start(input: Input, atOnce: boolean): void {
    if (atOnce) this.runner.cancel();
    this.runner.queue({ ...input, task: "solve" });
    this.parts.bar.tell("Starting…", true);
  }

  cancel(input: Input): void {
    this.runner.cancel();
    this.end({ input, status: "Cancelled." });
  }

  /** Shows results for a text, and gives the fault in its `view` if it has one. */
  show(input: Input, results: Results, outcome: Outcome | "frame"): Fault | undefined {
    const parsed = parse(DECK_FILE.test(input.name) ? "" : input.text);
    this.shown = { meaning: input.meaning, isFrame: outcome === "frame" };
    this.parts.pane.show(outcome);
    try {
      this.parts.pictures.setResults(results, JSON.parse(signatureOf(lookUp(parsed.data, "view") ?? {})));
      return undefined;
    } catch (error) {
      const detail = describeError(error);
      return { message: detail, detail, line: lineOf(parsed, "view") };
    }
  }

  /** That of the last run, as long as the text means the same. */
  verdictOn({ meaning }: Input): Verdict | undefined {
    return this.last?.input.meaning === meaning ? this.last : undefined;
  }

  /** Why the results are not those of a text, if they are not. */
  doubtAbout({ meaning }: Input): string | undefined {
    const { shown, busy } = this;
    if (shown?.meaning !== meaning) return busy ? "Solving…" : "Out of date: press Solve";
    return shown.isFrame && !busy ? "The run did not finish" : undefined;
  }

  private receive(reply: Reply, job: Job): void {
    if (reply.kind === "progress")
      this.parts.bar.tell(describeProgress(reply.progress), reply.progress.fraction ?? true);
    else if (reply.kind === "solved") this.finish(reply, job);
    else if (reply.kind === "failed") this.end({ input: job, status: "Not solved.", fault: reply.fault });
    else if (reply.kind === "frame") {
      if (!this.frame) requestAnimationFrame(() => this.showFrame(job));
      this.frame = reply.packed;
    }
  }

  private showFrame(job: Job): void {
    if (!this.frame) return;
    this.show(job, unpack(this.frame).results, "frame");
    this.frame = undefined;
    this.parts.onChange();
  }

  private finish({ packed, summary, seconds, dat }: Solved, job: Job): void {
    const { results } = unpack(packed);
    const fault = this.show(job, results, { name: job.name, results, dat });
    this.end({ input: job, status: summary, fault, seconds });
  }

  private end(verdict: Verdict): void {
    this.frame = undefined;
    this.last = verdict;
    this.parts.onChange(verdict);
  }
}
