// The steps of a deck: what each solves, under which loads, at which times, and what it prints.
import { InputError } from "@ritzfem/base";
import type { Assembly, Card } from "@ritzfem/formats/internal";
import { Ledger, type Loads } from "./loads.ts";
import { type Print, readPrints } from "./prints.ts";
import type { Structure } from "./structure.ts";
import type { Warn } from "./support.ts";

const PROCEDURES = { STATIC: "static", FREQUENCY: "frequency", HEATTRANSFER: "heat" } as const;
const MOST_INCREMENTS = 10_000;
/** CalculiX lengthens its increments by this, once two have gone well. */
const GROWTH = 1.5;

export interface Step {
  readonly card: Card;
  readonly procedure: (typeof PROCEDURES)[keyof typeof PROCEDURES];
  /** Those at its start and at its end. */
  readonly before: Loads;
  readonly loads: Loads;
  /** The cards of supports and loads that stand between the last step and this one, and in this one. */
  readonly loadCards: { readonly before: readonly Card[]; readonly own: readonly Card[] };
  /** The moments to solve for: how far the loads have come, and the total time. */
  readonly increments: readonly { readonly share: number; readonly time: number }[];
  readonly prints: readonly Print[];
  /** How many modes to find, and between which frequencies they are printed. */
  readonly modes: { readonly count: number; readonly from: number; readonly to: number };
}

/** A linear static step is one increment. One of heat goes in several, of which every `frequency`th is printed. */
function incrementsOf(card: Card, start: number, frequency: number): Step["increments"] {
  const [first, given, , longest] = card.keyword === "FREQUENCY" ? [] : (card.rows[0]?.numbers() ?? []);
  const period = given || 1;
  if (period < 0 || first < 0) throw card.rows[0].error("The increment and the period of a step cannot be negative.");
  const from = card.parameters.has("TIMERESET")
    ? start - period
    : card.number(card.parameters.get("TOTALTIMEATSTART"), start);
  const shares: number[] = [];
  let reached = 0;
  let length = card.keyword === "HEATTRANSFER" && frequency > 0 ? first || period : period;
  for (let count = 1; reached + length < period * (1 - 1e-6); count++) {
    if (count > MOST_INCREMENTS) throw card.error(`A step may have at most ${MOST_INCREMENTS} increments.`);
    reached += length;
    if (count % frequency === 0) shares.push(reached / period);
    if (count > 1 && !card.parameters.has("DIRECT")) length = Math.min(GROWTH * length, longest || Infinity);
  }
  return [...shares, 1].map((share) => ({ share, time: from + share * period }));
}

function modesOf(card: Card): Step["modes"] {
  const [row] = card.keyword === "FREQUENCY" ? card.rows : [];
  if (card.keyword === "FREQUENCY" && !row?.fields()[0]) throw card.error("*FREQUENCY needs the number of modes.");
  const [count = 0, from = 0, to = 0] = row?.numbers() ?? [];
  return { count, from, to: to > 0 ? to : Infinity };
}

export function readSteps(structure: Structure, { others }: Assembly, warn: Warn): Step[] {
  const ledger = new Ledger(structure, warn);
  const steps: Step[] = [];
  let open: { card: Card; before: Loads; procedure?: Card; printed: Set<string> } | undefined;
  let prints: Print[] = [];
  let loadCards: { before: Card[]; own: Card[] } = { before: [], own: [] };
  let frequency = 1;
  let time = 0;
  for (const { card, instances } of others) {
    const { keyword, title } = card;
    if (keyword === "STEP") {
      if (open) throw card.error(`The step on line ${open.card.line} has no *END STEP.`);
      open = { card, before: ledger.close(), printed: new Set() };
      continue;
    }
    const isLoad = ledger.read(card);
    if (isLoad) loadCards[open ? "own" : "before"].push(card);
    const inStep = keyword in PROCEDURES || ["ENDSTEP", "NODEPRINT", "ELPRINT"].includes(keyword) || isLoad;
    if (inStep && instances) throw card.error(`${title} cannot be inside a part.`);
    if (
      steps.length + Number(Boolean(open)) > 0 &&
      ["EQUATION", "TRANSFORM", "SOLIDSECTION", "MATERIAL", "INITIALCONDITIONS"].includes(keyword)
    )
      throw card.error(`${title} must come before the first step.`);
    if (!inStep || keyword === "BOUNDARY") continue;
    if (!open) throw card.error(`${title} must be inside a step.`);
    if (keyword in PROCEDURES) {
      if (open.procedure) throw card.error(`The step already has ${open.procedure.title}.`);
      open.procedure = card;
    } else if (keyword.endsWith("PRINT")) {
      // The first of its kind in a step ends those of earlier steps.
      if (!open.printed.has(keyword)) prints = prints.filter((print) => print.card.keyword !== keyword);
      open.printed.add(keyword);
      frequency = card.number(card.parameters.get("FREQUENCY"), frequency);
      prints = [...prints, ...readPrints(structure, card, warn)];
    } else if (keyword === "ENDSTEP") {
      const { procedure, before } = open;
      if (!procedure) throw open.card.error("The step needs *STATIC, *FREQUENCY or *HEAT TRANSFER.");
      const increments = incrementsOf(procedure, time, prints.length > 0 ? frequency : 0);
      if (procedure.keyword !== "FREQUENCY") time = increments[increments.length - 1].time;
      steps.push({
        card: procedure,
        procedure: PROCEDURES[procedure.keyword as keyof typeof PROCEDURES],
        before,
        loads: ledger.close(),
        loadCards,
        increments,
        prints: frequency > 0 ? prints : [],
        modes: modesOf(procedure),
      });
      open = undefined;
      loadCards = { before: [], own: [] };
    }
  }
  if (open) throw open.card.error("The step has no *END STEP. Is the file cut off?");
  if (steps.length === 0)
    throw new InputError("The deck has no *STEP, so there is nothing to solve.", { file: structure.mesh.name });
  return steps;
}
