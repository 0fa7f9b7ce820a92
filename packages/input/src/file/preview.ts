// What a problem file describes, as far as that can be told without solving it, and while it is still being written.

import type { Problem } from "@ritzfem/analysis";
import { type Physics, Subdomain, shownConditions } from "@ritzfem/analysis/internal";
import { attempt } from "@ritzfem/base";
import type { Mesh, ResultStep, Results, Selector, ShownCondition } from "@ritzfem/mesh";
import { COUPLED } from "@ritzfem/physics/internal";
import type { Mender } from "./document.ts";
import { type Path, readDocument } from "./document.ts";
import { meshInUse } from "./lower-cells.ts";
import { Preparer } from "./preparer.ts";
import type { ProblemOptions } from "./run.ts";
import type { Translator } from "./translator.ts";

/** A part of a file that may have conditions. Any of it may be missing or wrong. */
interface Section {
  readonly physics?: string | Readonly<Record<string, Section | null>>;
  readonly on?: Selector;
  readonly name?: string;
  readonly conditions?: unknown;
  readonly constraints?: unknown;
  readonly interactions?: unknown;
  readonly steps?: unknown;
}

const LISTS = ["conditions", "constraints", "interactions"] as const;
type List = (typeof LISTS)[number];

/** Empties the condition that has a fault, or else takes out the value. A fault in what the mesh needs stays. */
const mend: Mender = (data, { code, path }) => {
  if (path[0] === "mesh" || path.includes("parameters")) return false;
  const list = path.findIndex((key) => LISTS.includes(key as List));
  const place = list < 0 ? path : path.slice(0, list + 2);
  if (list < 0 && code === "unrecognized_keys") return true;
  const holder = place.slice(0, -1).reduce((part, key) => Object(part)[key], data);
  const key = place[place.length - 1];
  const isSection = typeof key === "number" || place.at(-2) === "physics";
  Object(holder)[key] = isSection ? {} : undefined;
  return true;
};

function itemsOf<T = Section>(list: unknown): [at: number, item: T][] {
  return Array.isArray(list) ? [...list.entries()].filter(([, item]) => typeof item === "object" && item) : [];
}

/** The items of a section's lists that can be read. */
function listsOf(mesh: Mesh, translator: Translator, [section, path]: Placed): Record<List, never[]> {
  const read = (key: List): never[] =>
    itemsOf(section?.[key]).flatMap(
      ([at, item]) => (attempt(() => translator.part(mesh, item, [...path, key, at])) ?? []) as never,
    );
  return { conditions: read("conditions"), constraints: read("constraints"), interactions: read("interactions") };
}

type Placed = readonly [section: Section | null | undefined, path: Path];

/** Those of the whole file, with those of one step. */
function conditionsIn(
  content: Section,
  step: number | undefined,
  mesh: Mesh,
  translator: Translator,
): ShownCondition[] {
  const { physics = {} } = content;
  const kinds = typeof physics === "string" ? { [physics]: content } : physics;
  const stepOf = ([section, path]: Placed): Placed => [
    step === undefined ? undefined : (section?.steps as Section[] | undefined)?.[step],
    [...path, "steps", step ?? 0],
  ];
  const kindOf = ([section, path]: Placed, kind: string): Placed => [
    typeof section?.physics === "object" ? section.physics?.[kind] : undefined,
    [...path, "physics", kind],
  ];
  return Object.entries(kinds).flatMap(([kind, own]) => {
    const top: Placed = [content, []];
    const sections = [top, kindOf(top, kind), stepOf(top), stepOf(kindOf(top, kind)), kindOf(stepOf(top), kind)];
    const lists = sections.map((section) => listsOf(mesh, translator, section));
    const { parameters } = translator;
    // The materials are left out, since nothing that follows the body can be drawn before it has moved.
    const problem = {
      ...(own as Partial<Problem>),
      materials: undefined,
      mesh,
      parameters,
      conditions: lists.flatMap(({ conditions }) => conditions),
      constraints: lists.flatMap(({ constraints }) => constraints),
      interactions: lists.flatMap(({ interactions }) => interactions),
    };
    const subdomain = attempt(() => new Subdomain(mesh, own?.on)) ?? new Subdomain(mesh);
    const loaded = { physics: COUPLED[kind] as Physics, problem, subdomain };
    return shownConditions(loaded, [() => ({ t: 1, ...parameters })])[0];
  });
}

/**
 * The mesh of a problem file with its supports and loads, and a step for each of its `steps`. Nothing is solved. Only what
 * the mesh needs must be right: a condition that cannot be read is left out, and the physics and materials may be missing.
 */
export async function previewProblem(source: Uint8Array | string, options: ProblemOptions = {}): Promise<Results> {
  const document = readDocument(source, options.name ?? "problem", mend);
  const { mesh: plain, translator } = await (await Preparer.of(document, options, [])).prepareMesh();
  const content = document.content as Section;
  const mesh = meshInUse(plain, content);
  const sections = [content, ...Object.values(typeof content.physics === "object" ? content.physics : {})];
  const given = itemsOf(sections.find((section) => section?.steps)?.steps);
  const steps = given.map(
    ([at, { name }]): ResultStep => ({
      label: name === undefined ? `step ${at + 1}` : String(name),
      conditions: conditionsIn(content, at, mesh, translator),
    }),
  );
  return { mesh, conditions: conditionsIn(content, undefined, mesh, translator), ...(steps.length > 0 && { steps }) };
}
