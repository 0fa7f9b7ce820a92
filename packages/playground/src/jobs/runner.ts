// Runs one job at a time in a worker.

import type { Job, Reply } from "../messages.ts";
import { WORKER_SCRIPT } from "../worker.generated.ts";

const ENDINGS: readonly Reply["kind"][] = ["solved", "sound", "failed"];
const SCRIPT = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));

export class Runner {
  private readonly onReply: (reply: Reply, job: Job) => void;
  private worker: Worker | undefined;
  private running: Job | undefined;
  private waiting: Job | undefined;

  constructor(onReply: (reply: Reply, job: Job) => void) {
    this.onReply = onReply;
  }

  get busy(): boolean {
    return this.running !== undefined;
  }

  /** Starts a job, or has it follow the one that runs, in place of any other that waits. */
  queue(job: Job): void {
    if (this.running) {
      this.waiting = job;
      return;
    }
    this.worker ??= this.start();
    this.running = job;
    this.worker.postMessage(job);
  }

  cancel(): void {
    if (!this.running) return;
    this.worker?.terminate();
    this.worker = this.running = this.waiting = undefined;
  }

  private start(): Worker {
    const worker = new Worker(SCRIPT);
    const receive = (reply: Reply): void => {
      const job = this.running;
      if (!job || worker !== this.worker) return;
      if (ENDINGS.includes(reply.kind)) {
        const next = this.waiting;
        this.running = this.waiting = undefined;
        if (next) this.queue(next);
      }
      this.onReply(reply, job);
    };
    worker.addEventListener("message", ({ data }) => receive(data));
    worker.addEventListener("error", ({ message: detail }) =>
      receive({ kind: "failed", fault: { message: `The solver stopped: ${detail}`, detail } }),
    );
    return worker;
  }
}
