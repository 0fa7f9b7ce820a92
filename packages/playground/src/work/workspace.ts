// The examples and the user's own problems, each with its files. Nothing that comes in replaces a text.
import { DECK_FILE } from "@ritzfem/input/wording";
import type { Gallery } from "../messages.ts";
import { bytesOfBase64, type Shared } from "./link.ts";
import { newId, type Problem, type Storage } from "./storage.ts";

type Files = Problem["files"];

/** Files that may name others. */
const INDEX_FILE = /\.(pvd|pvtu)$/i;

export function mentions(text: string, file: string): boolean {
  const name = file.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`(?<![\\w.-])${name}(?![\\w.-])`, "i").test(text);
}

export class Workspace {
  /** The examples, and then the user's own. */
  readonly problems: Problem[];
  private readonly storage: Storage;
  private readonly originals: ReadonlyMap<string, string>;
  private readonly exampleFiles: Files;

  constructor({ examples, files }: Gallery, storage: Storage, kept: readonly Problem[]) {
    this.storage = storage;
    this.originals = new Map(examples.map(({ name, text }) => [name, text]));
    this.exampleFiles = new Map(Object.entries(files).map(([name, text]) => [name, new Blob([bytesOfBase64(text)])]));
    const blank = { files: new Map(), awaited: new Map(), quick: false, stored: 0 };
    this.problems = [
      ...examples.map(({ name, text }) => kept.find(({ id }) => id === name) ?? { ...blank, id: name, name, text }),
      ...kept.filter(({ id }) => !this.originals.has(id)).sort((a, b) => a.stored - b.stored),
    ];
  }

  /** The text that an example came with. */
  originalOf({ id }: Problem): string | undefined {
    return this.originals.get(id);
  }

  isUntouched(problem: Problem): boolean {
    return problem.text === this.originalOf(problem) && problem.files.size === 0;
  }

  /** The problem that was worked on last, or else the first example. */
  get latest(): Problem {
    return this.problems.reduce((best, each) => (each.stored > best.stored ? each : best));
  }

  /** Adds a problem, unless the same one is here already. */
  async add({ name, text, files, awaited }: Shared): Promise<Problem> {
    for (const other of this.problems)
      if (other.name === name && other.text === text && (await this.hasFiles(other, files, awaited))) return other;
    const problem = { id: newId(), name, text, files, awaited, quick: false, stored: 0 };
    this.problems.push(problem);
    this.change(problem, {});
    return problem;
  }

  change(problem: Problem, changes: Partial<Pick<Problem, "text" | "files" | "awaited" | "quick">>): void {
    Object.assign(problem, { quick: false }, changes);
    this.storage.store(problem, !this.isUntouched(problem));
  }

  /** Gives a problem more files, or newer ones. */
  attach(problem: Problem, files: Files): void {
    const given = new Set([...files.keys()].map((name) => name.toLowerCase()));
    const isOther = ([name]: [string, unknown]): boolean => !given.has(name.toLowerCase());
    this.change(problem, {
      files: new Map([...[...problem.files].filter(isOther), ...files]),
      awaited: new Map([...problem.awaited].filter(isOther)),
    });
  }

  remove(problem: Problem): void {
    this.problems.splice(this.problems.indexOf(problem), 1);
    this.storage.store(problem, false);
  }

  /** All the files that a problem can read. An example's mesh does not stand in for one of that name from another folder. */
  filesOf({ text, files, awaited }: Problem): Files {
    const taken = new Set([...files.keys(), ...awaited.keys()].map((name) => name.toLowerCase()));
    const isFree = (name: string): boolean =>
      !taken.has(name.toLowerCase()) && (!mentions(text, name) || mentions(text, `meshes/${name}`));
    return new Map([...[...this.exampleFiles].filter(([name]) => isFree(name)), ...files]);
  }

  /** Those of a problem's own files that its text names, or that those name. */
  async filesNamedBy({ text, files }: Pick<Problem, "text" | "files">): Promise<Files> {
    const named = new Map<string, Blob>();
    const texts = [text];
    for (const each of texts)
      for (const [name, blob] of files) {
        if (named.has(name) || !mentions(each, name)) continue;
        named.set(name, blob);
        if (DECK_FILE.test(name) || INDEX_FILE.test(name)) texts.push(await blob.text());
      }
    return named;
  }

  private async hasFiles(problem: Problem, files: Files, awaited: Problem["awaited"]): Promise<boolean> {
    for (const [name, size] of awaited)
      if ((problem.files.get(name)?.size ?? problem.awaited.get(name)) !== size) return false;
    if (files.size + awaited.size !== problem.files.size + problem.awaited.size) return false;
    for (const [name, blob] of files) {
      const own = problem.files.get(name);
      if (own?.size !== blob.size) return false;
      const ours = new Uint8Array(await own.arrayBuffer());
      if (new Uint8Array(await blob.arrayBuffer()).some((byte, at) => byte !== ours[at])) return false;
    }
    return true;
  }
}
