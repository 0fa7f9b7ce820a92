// What the playground's page and its worker say to each other.

import type { Progress } from "@ritzfem/analysis";
import type { ProblemResult } from "@ritzfem/input";

export interface Job {
  readonly name: string;
  readonly text: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export type Reply =
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "failed"; readonly message: string; readonly line: number | undefined }
  | {
      readonly kind: "solved";
      readonly summary: string;
      readonly report: ProblemResult["report"];
      readonly packed: Uint8Array;
      readonly dat: string | undefined;
    };

/** What is built into the page. */
export interface Gallery {
  readonly examples: readonly { readonly name: string; readonly text: string }[];
  /** The files that they name, in base64. */
  readonly files: Readonly<Record<string, string>>;
}
