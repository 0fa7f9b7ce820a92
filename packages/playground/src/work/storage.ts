// Keeps the user's problems in IndexedDB. Their files are stored apart, so that a keystroke writes only a text.
import { type Draft, leaveDraft, takeDrafts } from "./drafts.ts";

export interface Problem {
  /** An example's is its name. */
  readonly id: string;
  readonly name: string;
  text: string;
  files: ReadonlyMap<string, Blob>;
  /** The files that a link or the storage did not hold, with their sizes. No file of an example stands in for one. */
  awaited: ReadonlyMap<string, number>;
  /** Whether it was solved quickly as it is now, so that opening it may solve it again. */
  quick: boolean;
  /** When it was last stored, in milliseconds since 1970, or 0 if it is not. */
  stored: number;
}

/** Its `awaited` has the problem's own files too, so that one which could not be stored is asked for. */
type Row = Omit<Problem, "files">;

const TEXTS = "texts";
const FILES = "files";
/** Some browsers never answer when storage is turned off. */
const PATIENCE_MS = 5000;

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

function answerTo<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function problemOf(row: Row, stored: Problem["files"] = new Map()): Problem {
  const files = new Map([...stored].filter(([name, { size }]) => row.awaited.get(name) === size));
  return { ...row, files, awaited: new Map([...row.awaited].filter(([name]) => !files.has(name))) };
}

function rowOf({ files, ...rest }: Problem): Row {
  const sizes = Array.from(files, ([name, { size }]) => [name, size] as const);
  return { ...rest, awaited: new Map([...rest.awaited, ...sizes]) };
}

function describeFailure(error: unknown): string {
  const cause = (error as Error | null)?.name === "QuotaExceededError" ? "storage is full" : "storage is refused";
  return `This browser's ${cause}, so your latest work will not survive a reload. Press Save problem to keep it.`;
}

export class Storage {
  private database: IDBDatabase | undefined;
  /** The files of each problem as they were last stored. */
  private readonly storedFiles = new WeakMap<Problem, Problem["files"]>();
  /** What is to be written once the transaction under way has ended: each problem, and whether it is to stay. */
  private readonly waiting = new Map<Problem, boolean>();
  private readonly unstored = new Set<Problem>();
  /** The write under way, and the time that it gives the problem. */
  private writing: { readonly problem: Problem; readonly stays: boolean; readonly stored: number } | undefined;
  private readonly tabs = new BroadcastChannel("ritzfem");
  private readonly onTrouble: (message: string | undefined) => void;

  /** It is told the id of a problem whose text another tab has changed. */
  onChangeElsewhere: (id: string) => void = () => {};

  /** `onTrouble` is told why work is not being kept, and is told nothing once it is kept again. */
  constructor(onTrouble: (message: string | undefined) => void) {
    this.onTrouble = onTrouble;
    this.tabs.onmessage = ({ data }) => this.onChangeElsewhere(data);
    addEventListener("pagehide", () => this.leaveDrafts());
    // A page that comes back from the browser's cache goes on with its own writes.
    addEventListener("pageshow", ({ persisted }) => persisted && takeDrafts());
  }

  async load(): Promise<Problem[]> {
    try {
      const request = indexedDB.open("ritzfem", 1);
      request.onupgradeneeded = () => {
        for (const name of [TEXTS, FILES]) request.result.createObjectStore(name);
      };
      const silence = new Promise<never>((_, reject) => setTimeout(reject, PATIENCE_MS));
      this.database = await Promise.race([answerTo(request), silence]);
      const transaction = this.database.transaction([TEXTS, FILES]);
      const rows: Row[] = await answerTo(transaction.objectStore(TEXTS).getAll());
      const files = await Promise.all(rows.map(({ id }) => answerTo(transaction.objectStore(FILES).get(id))));
      const problems = rows.map((row, at) => problemOf(row, files[at]));
      for (const problem of problems) this.storedFiles.set(problem, problem.files);
      return takeDrafts().reduce((all, draft) => this.withDraft(all, draft), problems);
    } catch (error) {
      this.onTrouble(describeFailure(error));
      return [];
    }
  }

  /** Writes a problem, or deletes it. */
  async store(problem: Problem, stays: boolean): Promise<void> {
    const { database, waiting } = this;
    const isUnknown = problem.stored === 0 && !this.writing && !this.unstored.has(problem);
    if (!database || (isUnknown && !stays)) return;
    waiting.set(problem, stays);
    if (this.writing) return;
    for (const [next, keeps] of waiting) {
      waiting.delete(next);
      this.writing = { problem: next, stays: keeps, stored: keeps ? Date.now() : 0 };
      try {
        await this.writeText(database, next, keeps, this.writing.stored);
        if (keeps && next.files !== this.storedFiles.get(next)) await this.writeFiles(database, next);
        this.unstored.delete(next);
        if (this.unstored.size === 0) this.onTrouble(undefined);
      } catch (error) {
        this.unstored.add(next);
        this.onTrouble(describeFailure(error));
      }
    }
    this.writing = undefined;
  }

  private leaveDrafts(): void {
    const { writing } = this;
    if (!writing) return;
    for (const [problem, stays] of new Map([[writing.problem, writing.stays], ...this.waiting])) {
      const { id, name, text, awaited, stored } = rowOf(problem);
      leaveDraft({ id, name, text, awaited: [...awaited], stays, follows: [stored, writing.stored] });
    }
  }

  /** Finishes a write that the last page left. If another tab has changed the problem since, both versions are kept. */
  private withDraft(problems: Problem[], { id, name, text, awaited, stays, follows }: Draft): Problem[] {
    const old = problems.find((each) => each.id === id);
    const isForked = old !== undefined && !follows.includes(old.stored);
    if (stays ? old?.text === text : !old || isForked) return problems;
    const place = isForked ? { id: newId(), stored: 0 } : { id, stored: old?.stored ?? 0 };
    const problem = problemOf({ ...place, name, text, awaited: new Map(awaited), quick: false }, old?.files);
    this.store(problem, stays);
    return [...problems.filter((each) => isForked || each !== old), ...(stays ? [problem] : [])];
  }

  private async writeText(database: IDBDatabase, problem: Problem, stays: boolean, stored: number): Promise<void> {
    const row = rowOf(problem);
    await transact(database, async (texts, files) => {
      const other: Row | undefined = await answerTo(texts.get(row.id));
      // Another tab has changed the problem since this one read it. Its version becomes a problem of its own.
      if (other && other.stored !== row.stored && other.text !== row.text) {
        const id = newId();
        texts.put({ ...other, id }, id);
        files.put(await answerTo(files.get(row.id)), id);
        this.onChangeElsewhere(row.id);
      }
      if (other?.text !== row.text && (stays || other)) this.tabs.postMessage(row.id);
      if (other?.stored !== row.stored || !stays) this.storedFiles.delete(problem);
      if (stays) texts.put({ ...row, stored }, row.id);
      else for (const store of [texts, files]) store.delete(row.id);
    });
    problem.stored = stored;
  }

  private async writeFiles(database: IDBDatabase, problem: Problem): Promise<void> {
    const { id, files } = problem;
    await transact(database, async (_, store) => void store.put(files, id));
    this.storedFiles.set(problem, files);
  }
}

function transact(
  database: IDBDatabase,
  work: (texts: IDBObjectStore, files: IDBObjectStore) => Promise<void>,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const transaction = database.transaction([TEXTS, FILES], "readwrite");
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error);
    work(transaction.objectStore(TEXTS), transaction.objectStore(FILES)).catch(reject);
  });
}
