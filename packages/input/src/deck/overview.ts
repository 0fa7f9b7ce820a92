// What the result page tells of a deck: its materials, and the supports and loads of each step, in the deck's own words.

import type { Solution } from "@ritzfem/analysis";
import { entriesOf, framesOf, type Meshes, rowFinder, shownPlace, solverSettingsOf } from "@ritzfem/analysis/internal";
import type { Value } from "@ritzfem/dof";
import type { Card, Row } from "@ritzfem/formats/internal";
import {
  type Mesh,
  type Overview,
  type OverviewEntry,
  type OverviewSection,
  Region,
  type ReportTable,
} from "@ritzfem/mesh";
import { overviewOfMesh, PARTS, type Part } from "@ritzfem/mesh/internal";
import type { LoadKind, Loads } from "./loads.ts";
import type { Step } from "./steps.ts";
import { partsOf, type Section, type Structure } from "./structure.ts";

/** Of a card with more lines, only so many are quoted, and they share one entry. */
const MOST_LINES = 8;
const AT_NODES: readonly LoadKind[] = ["fixed", "force", "power", "temperature"];

type Members = Record<Part, number[]>;

interface Solved {
  readonly step: Step;
  readonly time: number;
  readonly solution: Solution<Value>;
}

function quoted(rows: readonly Row[]): string {
  const lines = rows.slice(0, MOST_LINES).map(({ text }) => text.trim());
  return [...lines, ...(rows.length > MOST_LINES ? [`and ${rows.length - MOST_LINES} more lines`] : [])].join("\n");
}

/** What each line acts on. Of lines whose loads add up in one place, only the last knows that place. */
function membersByRow(structure: Structure, loads: Loads): Map<Row, Members> {
  const found = new Map<Row, Members>();
  for (const [kind, all] of Object.entries(loads) as [LoadKind, Loads[LoadKind]][]) {
    for (const [key, { row, body }] of all) {
      const members = found.get(row) ?? { cells: [], sides: [], edges: [], nodes: [] };
      found.set(row, members);
      if (body) members.cells = [...body.cells];
      else if (AT_NODES.includes(kind)) members.nodes.push(structure.nodeOf(partsOf(key as number)[0]));
      else members[kind === "source" ? "cells" : "sides"].push(key as number);
    }
  }
  return found;
}

function conditionsOf(structure: Structure, cards: readonly Card[], loads: Loads, meshes: Meshes): OverviewEntry[] {
  const byRow = membersByRow(structure, loads);
  const entryOf = (card: Card, rows: readonly Row[]): OverviewEntry => {
    const parts = PARTS.map((part) => [
      part,
      rows.flatMap((row) => byRow.get(row)?.[part] ?? []).filter((at) => at >= 0),
    ]);
    const place = shownPlace(meshes, new Region(Object.fromEntries(parts)), PARTS);
    return { title: card.text.trim(), settings: [["", quoted(rows)]], ...place };
  };
  const pieces = cards.flatMap((card) =>
    card.rows.length > MOST_LINES || card.rows.length === 0
      ? [{ card, rows: card.rows }]
      : card.rows.map((row) => ({ card, rows: [row] })),
  );
  return entriesOf(pieces, ({ card, rows }) => entryOf(card, rows));
}

function materialOf({ card, on, material, orientation }: Section, meshes: Meshes): OverviewEntry {
  const cards = [...material.properties.values(), ...(card.rows.length > 0 ? [card] : [])];
  return {
    title: material.card.required("NAME"),
    settings: [
      ...cards.map((each) => [each === card ? card.title : each.text.trim(), quoted(each.rows)] as const),
      ...(orientation ? [["*ORIENTATION", orientation.name] as const] : []),
    ],
    ...shownPlace(meshes, on, ["cells"]),
  };
}

export function overviewOfDeck(
  structure: Structure,
  solved: readonly Solved[],
  table: ReportTable,
  shown: Mesh,
): Overview {
  const meshes = { own: structure.mesh, shown };
  const steps = [...new Set(solved.map(({ step }) => step))];
  const whole: OverviewSection = {
    settings: [["model", structure.model]],
    materials: entriesOf(structure.sections, (section) => materialOf(section, meshes)),
    conditions: conditionsOf(structure, steps[0].loadCards.before, steps[0].before, meshes),
  };
  const inSteps = steps.map(({ card, loadCards, loads }, at): OverviewSection => {
    const cards = [...(at > 0 ? loadCards.before : []), ...loadCards.own];
    return {
      step: String(at + 1),
      settings: [
        [card.text.trim(), quoted(card.rows)],
        ...(at > 0 ? [["earlier loads", "stay unless they are replaced"] as const] : []),
      ],
      materials: [],
      conditions: conditionsOf(structure, cards, loads, meshes),
    };
  });
  const rowOf = rowFinder(table);
  const frames = solved.flatMap(({ step, time, solution }) => {
    const number = steps.indexOf(step) + 1;
    const shared = { step: String(number), time, solver: solverSettingsOf(solution) };
    return framesOf(solution).map(({ mode }) => ({ row: rowOf({ step: number, time, mode }), ...shared }));
  });
  const mesh = overviewOfMesh(structure.mesh);
  return { parameters: [], sections: [whole, ...inSteps], reports: [], mesh, solver: [], table, swept: 0, frames };
}
