// Solves and checks problem files away from the page, so that it stays alive and can cancel.
import { InputError } from "@ritzfem/base";
import { describeError } from "@ritzfem/viewer/internal";
import { inspect } from "./jobs/inspect.ts";
import { solve } from "./jobs/solve.ts";
import type { Job, Reply } from "./messages.ts";

function send(reply: Reply): void {
  postMessage(reply, { transfer: "packed" in reply ? [reply.packed.buffer] : [] });
}

addEventListener("message", async ({ data: job }: MessageEvent<Job>) => {
  send({ kind: "started" });
  try {
    await (job.task === "solve" ? solve : inspect)(job, send);
  } catch (error) {
    const message = describeError(error);
    const isOwn = error instanceof InputError && error.place?.file === job.name;
    send({
      kind: "failed",
      fault: isOwn ? { message, detail: error.detail, line: error.place.line } : { message, detail: message },
    });
  }
});
