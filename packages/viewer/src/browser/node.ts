// Runs an installed browser without a window, and talks to it by the DevTools protocol over a pair of pipes. It gets a profile
// of its own, opens no port and can resolve no name.
import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { accessSync, constants, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { InputError } from "@ritzfem/base";
import { browserPlaces, describeMissing } from "./places.ts";

const FLAGS = [
  "--headless",
  "--remote-debugging-pipe",
  "--no-first-run",
  "--no-default-browser-check",
  "--host-resolver-rules=MAP * ~NOTFOUND",
  "--no-proxy-server",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-extensions",
  "--disable-breakpad",
  "--disable-dev-shm-usage",
  "--password-store=basic",
  "--use-mock-keychain",
  "--force-color-profile=srgb",
  // Drawing in software needs no display, and gives the same picture on every machine.
  "--use-angle=swiftshader",
  "--enable-unsafe-swiftshader",
];
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** How long a browser that was asked to close is given before it is killed. */
const GRACE_MS = 3000;
/** Whether the browser and its helpers can be a process group of their own, and so be ended together. */
const HAS_GROUPS = process.platform !== "win32";
const KEPT_OUTPUT = 2000;

/** Sends a command to the browser's one page, and gives its result. */
export type Send = <T>(method: string, parameters?: object) => Promise<T>;

interface Message {
  readonly id?: number;
  readonly method?: string;
  readonly result?: unknown;
  readonly error?: { readonly message: string };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findBrowser(): string | undefined {
  return browserPlaces(process.platform, process.env).find(isProgram);
}

/** The path of a browser. The error for there being none is about `file`, and says how to get one. */
export function requireBrowser(file: string): string {
  const found = findBrowser();
  if (found === undefined) throw new InputError(describeMissing(process.platform, process.env), { file });
  return found;
}

class Browser {
  private readonly child: ChildProcess;
  private readonly profile = mkdtempSync(join(tmpdir(), "ritzfem-"));
  private readonly ended: Promise<unknown>;
  private readonly pending = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  private failure: Error | undefined;
  private sent = 0;

  constructor(path: string) {
    const { profile } = this;
    // Chromium refuses to run as root with its sandbox.
    const flags = [...FLAGS, `--user-data-dir=${profile}`, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
    const env = { ...process.env, XDG_CONFIG_HOME: profile, XDG_CACHE_HOME: profile };
    const stdio: StdioOptions = ["ignore", "ignore", "pipe", "pipe", "pipe"];
    const child = spawn(path, [...flags, "about:blank"], { stdio, env, detached: HAS_GROUPS });
    let output = "";
    child.stderr?.on("data", (text) => {
      output = `${output}${text}`.slice(-KEPT_OUTPUT);
    });
    // A pipe breaks only when the browser ends, which is told below.
    for (const pipe of child.stdio) pipe?.on("error", () => {});
    this.child = child;
    this.ended = new Promise((resolve) => child.once("exit", resolve).once("error", resolve));
    child.on("error", (error) => this.fail(`${path} cannot be started: ${error.message}.`));
    child.on("close", (status, signal) => {
      const lastWords = output.trim().split("\n").at(-1);
      this.fail(`${path} ended with ${signal ?? `status ${status}`}.${lastWords ? ` It said: ${lastWords}` : ""}`);
    });
    this.listen(child.stdio[4] as Readable);
  }

  send<T>(method: string, params: object = {}, sessionId?: string): Promise<T> {
    if (this.failure) return Promise.reject(this.failure);
    const id = this.post(method, params, sessionId);
    return new Promise((resolve, reject) => this.pending.set(id, { resolve, reject }));
  }

  /** Ends every command, present and to come, with an error. */
  fail(cause: string): void {
    this.failure ??= new InputError(cause);
    for (const { reject } of this.pending.values()) reject(this.failure);
    this.pending.clear();
  }

  async close(): Promise<void> {
    const killer = setTimeout(() => this.kill(), GRACE_MS);
    this.post("Browser.close", {});
    await this.ended;
    clearTimeout(killer);
    this.discard();
  }

  discard(): void {
    this.kill();
    for (const pipe of this.child.stdio) pipe?.destroy();
    try {
      rmSync(this.profile, { recursive: true, force: true, maxRetries: 5 });
    } catch {
      // A profile that the system still holds is not worth the picture.
    }
  }

  /** Gives the number that the answer will have. */
  private post(method: string, params: object, sessionId?: string): number {
    const id = ++this.sent;
    (this.child.stdio[3] as Writable).write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return id;
  }

  private kill(): void {
    const { pid } = this.child;
    try {
      if (HAS_GROUPS && pid) process.kill(-pid, "SIGKILL");
      else this.child.kill("SIGKILL");
    } catch {
      // All of them have ended already.
    }
  }

  /** Each message is JSON that ends in a zero byte. */
  private listen(pipe: Readable): void {
    let start = "";
    pipe.setEncoding("utf8").on("data", (text: string) => {
      const pieces = text.split("\0");
      pieces[0] = start + pieces[0];
      start = pieces.pop() as string;
      try {
        for (const piece of pieces) this.receive(JSON.parse(piece));
      } catch {
        this.fail("The browser does not speak the DevTools protocol.");
      }
    });
  }

  private receive({ id = 0, method, result, error }: Message): void {
    if (method === "Inspector.targetCrashed") this.fail("The browser's page has crashed, perhaps for want of memory.");
    if (error) this.pending.get(id)?.reject(new InputError(`The browser says: ${error.message}.`));
    else this.pending.get(id)?.resolve(result);
    this.pending.delete(id);
  }
}

/** Gives `work` an empty page, for so many seconds at most. The browser and its profile are gone afterwards. */
export async function withPage<T>(path: string, seconds: number, work: (send: Send) => Promise<T>): Promise<T> {
  const browser = new Browser(path);
  const limit = setTimeout(() => browser.fail(`${path} had not finished after ${seconds} s.`), 1000 * seconds);
  const discard = (): void => browser.discard();
  let fatal: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) === 0) fatal = signal;
    browser.fail(`The drawing was ended by ${signal}.`);
  };
  process.once("exit", discard);
  for (const signal of SIGNALS) process.prependOnceListener(signal, interrupt);
  try {
    const { targetId } = await browser.send<{ targetId: string }>("Target.createTarget", { url: "about:blank" });
    const { sessionId } = await browser.send<{ sessionId: string }>("Target.attachToTarget", {
      targetId,
      flatten: true,
    });
    await browser.send("Inspector.enable", {}, sessionId);
    return await work((method, parameters) => browser.send(method, parameters, sessionId));
  } finally {
    clearTimeout(limit);
    await browser.close();
    process.off("exit", discard);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    // A signal that nobody else listens for ends the process as it would have, now that nothing is left behind.
    if (fatal) process.kill(process.pid, fatal);
  }
}
