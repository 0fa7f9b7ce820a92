// The files that a command is asked to write. They are tried before any work, none may be an input, and one that fails
// does not cost the others.
import { existsSync, lstatSync, readdirSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError, openLoop } from "@ritzfem/base";
import { fileError } from "@ritzfem/formats/node";
import { Inputs } from "./inputs.ts";

/** What follows the stem of a `.pvd` or `.pvtu` file in the names of the steps and pieces that are written beside it. */
const SIDE_FILES: Readonly<Record<string, RegExp>> = {
  ".pvd": /^_\d{4,}(\.pvtu|(_\d+)?\.vtu)$/i,
  ".pvtu": /^_(0|[1-9]\d*)\.vtu$/i,
};

/** The name under which a file is written, until it is whole. */
const PARTIAL = /^(.+)\.[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\.part$/;

function isSideFile(name: string, path: string): boolean {
  const stem = basename(path, extname(path));
  const pattern = SIDE_FILES[extname(path).toLowerCase()];
  return pattern !== undefined && name.startsWith(stem) && pattern.test(name.slice(stem.length));
}

/** A key that is the same for every name of a file, through symbolic and hard links. Undefined if there is no such file. */
function identityOf(path: string): string | undefined {
  const found = [path, resolve(path)].find(existsSync);
  if (found === undefined) return undefined;
  const { dev, ino } = statSync(found, { bigint: true });
  // Some file systems do not number their files.
  return ino === 0n ? realpathSync(found) : `${dev}:${ino}`;
}

/** The files that exist now and that writing `path` may replace. */
function replacedBy(path: string): string[] {
  const folder = dirname(path);
  const names = SIDE_FILES[extname(path).toLowerCase()] && existsSync(folder) ? readdirSync(folder) : [];
  return [path, ...names.filter((name) => isSideFile(name, path)).map((name) => join(folder, name))];
}

/** A path with the links among its folders followed, as far as those exist. */
function realPathOf(path: string): string {
  const folder = dirname(resolve(path));
  if (existsSync(folder)) return join(realpathSync(folder), basename(path));
  return folder === dirname(folder) ? resolve(path) : join(realPathOf(folder), basename(path));
}

/** Removes the partial files that runs which were killed while they wrote `path` have left. */
function removeLeftovers(path: string): void {
  const folder = dirname(path);
  try {
    for (const name of readdirSync(folder)) {
      const whole = PARTIAL.exec(name)?.[1];
      if (whole !== undefined && (whole === basename(path) || isSideFile(whole, path))) rmSync(join(folder, name));
    }
  } catch {
    // A folder that is missing has none, and one that may not be listed or tidied can still be written to.
  }
}

/** Writes and removes a file in the nearest folder that exists, so that a run which fails leaves nothing behind. */
function tryWriting(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
  let folder = dirname(path);
  while (folder !== dirname(folder) && !lstatSync(folder, { throwIfNoEntry: false })) folder = dirname(folder);
  const probe = `${folder}/${basename(path)}.${crypto.randomUUID()}.part`;
  try {
    writeFileSync(probe, "ritzfem");
  } finally {
    rmSync(probe, { force: true });
  }
}

export class Destinations {
  /** Reads files, and refuses any that a destination would overwrite. */
  readonly inputs = new Inputs((path) => this.protect(path));
  private readonly paths: string[];
  private readonly table: string | undefined;
  /** The destination that would replace each existing file, by the file's identity. */
  private readonly replaced = new Map<string | undefined, string>();
  private readonly failures = new Map<string, InputError>();

  /** `table` is where the reports go. */
  constructor(paths: readonly string[], table?: string) {
    this.paths = [...new Set(paths)];
    this.table = table;
    for (const path of this.paths) this.claim(path);
    if (table === undefined) return;
    if (extname(table).toLowerCase() !== ".csv") throw new InputError(`--table ${table}: the name must end in .csv.`);
    this.reserve(table);
    this.paths.push(table);
  }

  /** A line for each file that has not failed. */
  describeWritten(): string[] {
    const written = this.paths.filter((path) => !this.failures.has(path));
    return written.map((path) => `The ${path === this.table ? "table" : "result"} is in ${path}`);
  }

  /** Makes sure of a file that is written besides the results. */
  reserve(path: string): void {
    if (this.paths.some((other) => realPathOf(other) === realPathOf(path)))
      throw new InputError("A result is written to this file too. Choose another name.", { file: path });
    this.claim(path);
  }

  private claim(path: string): void {
    const owner = this.paths.find(
      (other) => dirname(realPathOf(other)) === dirname(realPathOf(path)) && isSideFile(basename(path), other),
    );
    if (owner) throw new InputError(`${owner} needs this name for a file of its own. Choose another.`, { file: path });
    try {
      tryWriting(path);
      for (const file of replacedBy(path)) this.replaced.set(identityOf(file), path);
    } catch (error) {
      throw fileError("written", path, error);
    }
    this.replaced.delete(undefined);
    removeLeftovers(path);
  }

  /** Refuses to go on if a destination would overwrite this input. */
  protect(input: string): void {
    const path = this.replaced.get(identityOf(input));
    if (path !== undefined)
      throw new InputError(`Writing this would overwrite ${input}, which is an input. Choose another name.`, {
        file: path,
      });
  }

  /**
   * Gives a function that adds a time step to each `.pvd` destination, so that a run which is cut short leaves what it
   * had. The run goes on for as long as any destination can be written.
   */
  series<Frame>(writerOf: (path: string) => (frame: Frame) => void): (frame: Frame) => void {
    const writers = new Map(this.paths.filter(isSeries).map((path) => [path, writerOf(path)]));
    return (frame) => {
      for (const [path, add] of writers) {
        try {
          add(frame);
        } catch (error) {
          writers.delete(path);
          this.noteFailure(path, error);
          if (this.failures.size === this.paths.length) this.throwFailures();
        }
      }
    };
  }

  /** Writes each destination, but for those that `series` has filled. Any failures are thrown after all were tried. */
  async writeAll(write: (path: string) => void | Promise<void>, { inTime }: { inTime: boolean }): Promise<void> {
    for (const path of this.paths.filter((each) => !(inTime && isSeries(each)))) {
      const loop = openLoop();
      loop.moveTo(`Writing ${path}`);
      try {
        await write(path);
      } catch (error) {
        this.noteFailure(path, error);
      } finally {
        loop.close();
      }
    }
    if (this.failures.size > 0) this.throwFailures();
  }

  private noteFailure(path: string, error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    this.failures.set(path, error);
  }

  private throwFailures(): never {
    const causes = Array.from(this.failures.values(), ({ message }) => message);
    throw new InputError([...causes, ...this.describeWritten()].join("\n"));
  }
}

function isSeries(path: string): boolean {
  return extname(path).toLowerCase() === ".pvd";
}
