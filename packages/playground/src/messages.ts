// What the playground's page and its workers say to each other.
import type { Progress } from "@ritzfem/analysis";
import type { Results } from "@ritzfem/mesh";
import type { JsonSchema } from "./schema/schema.ts";

/** A problem as it is at one moment. */
export interface Input {
  readonly name: string;
  readonly text: string;
  readonly files: ReadonlyMap<string, Blob>;
  /** It is another whenever the files are. */
  readonly edition: number;
  /** It is the same for texts that differ only in their comments and layout. */
  readonly meaning: string;
  /** Whether its mesh is a file as it stands, which can be kept from one job to the next. */
  readonly meshIsFile: boolean;
}

export interface Job extends Input {
  readonly task: "solve" | "inspect";
}

export interface Fault {
  readonly message: string;
  /** The message without its place. */
  readonly detail: string;
  /** In the problem's own text, from 1. */
  readonly line?: number;
}

export interface Solved {
  readonly kind: "solved";
  readonly summary: string;
  readonly seconds: number;
  readonly packed: Uint8Array;
  readonly dat: string | undefined;
}

/** `solved`, `sound` and `failed` each end a job. */
export type Reply =
  | { readonly kind: "started" }
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "frame"; readonly packed: Uint8Array }
  | { readonly kind: "preview"; readonly results: Results }
  | Solved
  | { readonly kind: "sound" }
  | { readonly kind: "failed"; readonly fault: Fault };

export type Send = (reply: Reply) => void;

/** What is built into the page. */
export interface Gallery {
  readonly examples: readonly { readonly name: string; readonly text: string }[];
  /** The files that they name, in base64. */
  readonly files: Readonly<Record<string, string>>;
  readonly schema: JsonSchema;
  /** Those of the expression language. */
  readonly functions: readonly string[];
}
