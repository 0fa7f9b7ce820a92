// What a checkpoint knows a deck by: its cards, and not the problems that are made of them.

import type { SolverSettings } from "@ritzfem/analysis";
import type { Given } from "@ritzfem/analysis/internal";
import { checksumOfText } from "@ritzfem/analysis/internal";
import type { Card } from "@ritzfem/formats/internal";
import type { Step } from "./steps.ts";
import { OUTPUT } from "./support.ts";

/** A checksum for each keyword, of its cards and of where they stand among the others. */
function checksumsOf(cards: readonly Card[]): Record<string, number> {
  const checksums: Record<string, number> = {};
  let before = "";
  for (const { keyword, parameters, rows } of cards) {
    const name = `*${keyword}`;
    // The rows of a file that is named by INPUT are the card's own.
    const named = [...parameters].filter(([key]) => key !== "INPUT" && !(keyword === "STEP" && key === "NAME"));
    let checksum = checksumOfText(JSON.stringify([named.sort(), before]), checksums[name]);
    for (const row of rows) checksum = checksumOfText(`${row.fields()}\n`, checksum);
    checksums[name] = checksum;
    // Many cards belong to the material, the part or the instance that was last named.
    if (["MATERIAL", "PART", "INSTANCE"].includes(keyword)) before = `${keyword} ${parameters.get("NAME")}`;
  }
  return checksums;
}

export function givenOf(cards: readonly Card[], steps: readonly Step[], solver: SolverSettings | undefined): Given {
  const ofModel: Card[] = [];
  const ofSteps: Card[][] = [];
  let section = ofModel;
  for (const card of cards) {
    const { keyword } = card;
    if (keyword === "STEP") {
      section = [];
      ofSteps.push(section);
    }
    if (!OUTPUT.test(keyword) && !["HEADING", "NODEPRINT", "ELPRINT", "RESTART"].includes(keyword)) section.push(card);
    if (keyword === "ENDSTEP") section = ofModel;
  }
  const solves = steps.flatMap(({ increments }, at) => {
    const checksums = checksumsOf(ofSteps[at]);
    return increments.map(({ share }) => ({
      number: at + 1,
      options: { ...checksums, "the increments that are printed": share },
    }));
  });
  return { options: { ...checksumsOf(ofModel), solver }, steps: solves };
}
