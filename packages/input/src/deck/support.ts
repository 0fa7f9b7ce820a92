// What of a deck can be run. Anything that is not listed here is refused, since it might change the answer.
import { InputError } from "@ritzfem/base";
import type { Card, Row } from "@ritzfem/formats/internal";
import { ELEMENT_KINDS } from "./elements.ts";

/** Each text is passed on once, with its first place. */
export type Warn = (row: Row, text: string) => void;

const LINES_LISTED = 5;

/** The parameters of each keyword, with the values that each may have if not any. */
const KEYWORDS: Readonly<Record<string, string>> = {
  HEADING: "",
  PART: "NAME",
  ENDPART: "",
  ASSEMBLY: "NAME",
  ENDASSEMBLY: "",
  INSTANCE: "NAME PART",
  ENDINSTANCE: "",
  SYSTEM: "",
  NODE: "NSET SYSTEM=R|C|S INPUT",
  ELEMENT: "TYPE ELSET INPUT",
  NSET: "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED",
  ELSET: "ELSET GENERATE INSTANCE INTERNAL UNSORTED",
  SURFACE: "NAME TYPE=ELEMENT|NODE INTERNAL TRIM",
  MATERIAL: "NAME",
  ELASTIC: "TYPE=ISO|ISOTROPIC|ORTHO|ORTHOTROPIC|ENGINEERINGCONSTANTS|ANISO|ANISOTROPIC",
  DENSITY: "",
  EXPANSION: "TYPE=ISO|ORTHO|ANISO ZERO",
  CONDUCTIVITY: "TYPE=ISO|ORTHO|ANISO",
  SPECIFICHEAT: "",
  SOLIDSECTION: "ELSET MATERIAL ORIENTATION OFFSET=[-+0.]*",
  ORIENTATION: "NAME SYSTEM=R|RECTANGULAR|C|CYLINDRICAL DEFINITION=COORDINATES",
  TRANSFORM: "NSET TYPE=R|C",
  EQUATION: "INPUT",
  INITIALCONDITIONS: "TYPE=TEMPERATURE INPUT",
  PHYSICALCONSTANTS: "ABSOLUTEZERO STEFANBOLTZMANN NEWTONGRAVITY",
  // An amplitude does nothing until a load names it, and that is refused.
  AMPLITUDE: "NAME TIME DEFINITION SHIFTX SHIFTY INPUT",
  STEP: "NAME INC INCF NLGEOM=NO PERTURBATION AMPLITUDE=RAMP UNSYMM",
  ENDSTEP: "",
  STATIC: "SOLVER DIRECT TIMERESET TOTALTIMEATSTART",
  FREQUENCY: "SOLVER EIGENSOLVER STORAGE NORMALIZATION SIM ACOUSTICCOUPLING GLOBAL=YES",
  HEATTRANSFER: "STEADYSTATE SOLVER DIRECT DELTMX TIMERESET TOTALTIMEATSTART",
  BOUNDARY: "OP=NEW|MOD FIXED TYPE=DISPLACEMENT",
  CLOAD: "OP=NEW|MOD",
  DLOAD: "OP=NEW|MOD",
  DSLOAD: "OP=NEW|MOD",
  TEMPERATURE: "OP=NEW|MOD INPUT",
  CFLUX: "OP=NEW|MOD",
  DFLUX: "OP=NEW|MOD",
  DSFLUX: "OP=NEW|MOD",
  FILM: "OP=NEW|MOD",
  SFILM: "OP=NEW|MOD",
  RADIATE: "OP=NEW|MOD",
  SRADIATE: "OP=NEW|MOD",
};

/** The kinds of load that a line may name in its second field. */
const LABELS: Readonly<Record<string, RegExp>> = {
  DLOAD: /^(P[1-6]?|GRAV|CENTRIF|B[XYZ])$/,
  DSLOAD: /^P$/,
  DFLUX: /^(S[1-6]?|BF)$/,
  DSFLUX: /^S$/,
  FILM: /^F[1-6]?$/,
  SFILM: /^F$/,
  RADIATE: /^R[1-6]?$/,
  SRADIATE: /^R$/,
};

export const OUTPUT =
  /^(OUTPUT|(NODE|ELEMENT|CONTACT|ENERGY)OUTPUT|(NODE|EL|CONTACT|ENERGY|MODAL)FILE|(CONTACT|SECTION|FACE|ENERGY|MODAL|PRE)?PRINT|MONITOR|FILEFORMAT|TIMEPOINTS)$/;

/** What a card asks for that is lacking, each with its line. */
function lacksOf(card: Card): [string, Row][] {
  const { keyword, title, parameters } = card;
  if (!Object.hasOwn(KEYWORDS, keyword)) return [[title, card]];
  const allowed = new Map(
    KEYWORDS[keyword].split(" ").map((entry) => entry.split("=") as [string, string | undefined]),
  );
  const lacks = [...parameters.keys()]
    .filter(
      (name) => !allowed.has(name) || !new RegExp(`^(${allowed.get(name) ?? ".*"})$`).test(card.choice(name) ?? ""),
    )
    .map((name): [string, Row] => [
      `${title}, ${name}${parameters.get(name) ? `=${card.choice(name)}` : ""}`.slice(0, 80),
      card,
    ]);
  if (keyword === "HEATTRANSFER" && !parameters.has("STEADYSTATE")) lacks.push([`${title} without STEADY STATE`, card]);
  for (const row of LABELS[keyword] ? card.rows : []) {
    const label = (row.fields()[1] ?? "").toUpperCase();
    if (!LABELS[keyword].test(label)) lacks.push([`${title} of the kind "${label.slice(0, 20)}"`, row]);
  }
  return lacks;
}

/** One error for all the things that are lacking. */
export function refuse(lacks: readonly (readonly [string, Row])[]): never {
  const byName = new Map<string, Row[]>();
  for (const [name, row] of lacks) byName.get(name)?.push(row) ?? byName.set(name, [row]);
  const { place } = lacks[0][1];
  const lines = Array.from(byName, ([name, rows]) => {
    const listed = rows
      .slice(0, LINES_LISTED)
      .map(({ file, line }) => (file === place.file ? line : `${file}:${line}`));
    const more = rows.length > LINES_LISTED ? ` and ${rows.length - LINES_LISTED} more` : "";
    return `\n  ${name}: line${rows.length > 1 ? "s" : ""} ${listed.join(", ")}${more}`;
  });
  throw new InputError(
    `The deck is not run, as these are not supported and would change the answer:${lines.join("")}`,
    place,
  );
}

/** Refuses a deck that cannot be run, and warns of what is passed over. */
export function checkSupport(cards: readonly Card[], warn: Warn): void {
  const lacks: (readonly [string, Row])[] = [];
  // Meshers list the faces and edges of a solid as elements too. With no section, those are only groups.
  const solid = cards.some(
    (card) => card.keyword === "ELEMENT" && ELEMENT_KINDS.get(card.choice("TYPE") ?? "")?.model === "solid",
  );
  const flat = cards.some((card) => card.keyword === "ELEMENT" && /^C(PS|PE|AX)/.test(card.choice("TYPE") ?? ""));
  for (const [at, card] of cards.entries()) {
    const { keyword, title, parameters } = card;
    const type = card.choice("TYPE") ?? "";
    if (keyword === "NODEPRINT" || keyword === "ELPRINT") continue;
    if (OUTPUT.test(keyword) || (keyword === "RESTART" && !parameters.has("READ")))
      warn(card, `${title} is passed over: it only asks for output.`);
    else if (keyword === "CONTROLS") warn(card, `${title} is passed over: it only steers iterations.`);
    else for (const lack of lacksOf(card)) lacks.push(lack);
    if (keyword === "ELEMENT" && !ELEMENT_KINDS.has(type) && !(type === "T3D3" && (solid || flat)))
      lacks.push([`the element ${type.slice(0, 20)}`, card]);
    if (card.choice("NORMALIZATION") === "DISPLACEMENT")
      warn(card, "Modes are scaled to a mass of 1, whatever NORMALIZATION says.");
    if (keyword !== "STEP" || !parameters.has("PERTURBATION")) continue;
    const [before, after] = [cards.slice(0, at), cards.slice(at)].map((some) =>
      some.map((each) => each.keyword).filter((each) => ["STATIC", "FREQUENCY", "HEATTRANSFER"].includes(each)),
    );
    if (before.includes("STATIC") || (after[0] !== "FREQUENCY" && before.length + after.length > 1))
      lacks.push([`${title}, PERTURBATION beside a step with loads`, card]);
  }
  if (lacks.length > 0) refuse(lacks);
}
