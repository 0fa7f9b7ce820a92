// Has the text inspected once the typing pauses. Nobody asked for that, so it gives up on a mesh that takes long to make.
import type { Input, Job, Reply } from "../messages.ts";
import { Runner } from "./runner.ts";

/** While the user types, and while a solve gets under way. */
const PAUSES_MS = { soon: 350, later: 2000 };
const PATIENCE_MS = 5000;
/** Drawing more would hold up the page. */
const MOST_CELLS = 500_000;

export class Inspector {
  private readonly runner = new Runner((reply, job) => this.receive(reply, job));
  private readonly onReply: (reply: Reply, job: Job) => void;
  private readonly onGiveUp: () => void;
  private pause: ReturnType<typeof setTimeout> | undefined;
  private deadline: ReturnType<typeof setTimeout> | undefined;
  private latest: Input | undefined;
  private isPatient = false;
  private hasPicture = false;

  constructor(onReply: (reply: Reply, job: Job) => void, onGiveUp: () => void) {
    this.onReply = onReply;
    this.onGiveUp = onGiveUp;
  }

  /** `when` is at once, after a pause, or at once and for however long it takes. */
  ask(input: Input, when: "now" | "soon" | "later" | "patiently"): void {
    const start = (): void => {
      if (this.isPatient) this.cancel();
      this.latest = input;
      this.isPatient = when === "patiently";
      this.runner.queue({ ...input, task: "inspect" });
    };
    clearTimeout(this.pause);
    if (when === "soon" || when === "later") this.pause = setTimeout(start, PAUSES_MS[when]);
    else start();
  }

  cancel(): void {
    clearTimeout(this.pause);
    clearTimeout(this.deadline);
    this.runner.cancel();
  }

  private receive(reply: Reply, job: Job): void {
    const isUnasked = reply.kind === "preview" && !job.meshIsFile && !this.isPatient;
    if (isUnasked && reply.results.mesh.cellCount > MOST_CELLS) {
      this.giveUp(job);
      return;
    }
    if (reply.kind !== "started" && reply.kind !== "preview") clearTimeout(this.deadline);
    this.hasPicture = reply.kind === "preview";
    // Reading a file takes as long as the file is large, and is done only once.
    const isTimed = reply.kind === (job.meshIsFile ? "preview" : "started") && !this.isPatient;
    if (isTimed) this.deadline = setTimeout(() => this.giveUp(job), PATIENCE_MS);
    this.onReply(reply, job);
  }

  private giveUp(job: Job): void {
    clearTimeout(this.deadline);
    this.runner.cancel();
    if (this.latest && this.latest.text !== job.text) this.ask(this.latest, "now");
    else if (!this.hasPicture) this.onGiveUp();
  }
}
