// The tables that *NODE PRINT and *EL PRINT ask for, in the layout and with the headings of CalculiX.

import { valuesInCells } from "@ritzfem/assembly/internal";
import type { Card } from "@ritzfem/formats/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { UNIT } from "@ritzfem/physics/internal";
import { integrationPoints } from "./elements.ts";
import { exponential, fraction } from "./fortran.ts";
import type { Solved } from "./problems.ts";
import type { Structure } from "./structure.ts";
import type { Warn } from "./support.ts";

interface Table {
  readonly heading: string;
  /** The analysis that has it, if not both. */
  readonly of?: "solid" | "heat";
  /** The heading of its sum. */
  readonly total?: string;
}

const NODAL: Readonly<Record<string, Table>> = {
  U: { of: "solid", heading: "displacements (vx,vy,vz) for set" },
  RF: { of: "solid", heading: "forces (fx,fy,fz) for set", total: "total force (fx,fy,fz) for set" },
  NT: { of: "heat", heading: "temperatures for set" },
  RFL: { of: "heat", heading: "heat generation for set", total: "total heat generation for set" },
};
/** Those with a sum are integrals over each element. */
const ELEMENTAL: Readonly<Record<string, Table>> = {
  S: { of: "solid", heading: "stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) for set" },
  E: { of: "solid", heading: "strains (elem, integ.pnt.,exx,eyy,ezz,exy,exz,eyz) for set" },
  ME: { of: "solid", heading: "mechanical strains (elem, integ.pnt.,exx,eyy,ezz,exy,exz,eyz) for set" },
  ENER: { of: "solid", heading: "internal energy density (elem, integ.pnt.,energy) for set" },
  HFL: { of: "heat", heading: "heat flux (elem, integ.pnt.,qx,qy,qz) for set" },
  COORD: { heading: "global coordinates (elem, integ.pnt.,x,y,z) for set" },
  ELSE: { of: "solid", heading: "internal energy (element, energy) for set", total: "total internal energy for set" },
  EVOL: { heading: "volume (element, volume) for set", total: "total volume for set" },
};

export interface Print {
  readonly card: Card;
  readonly name: string;
  readonly set: string;
  readonly labels: readonly number[];
}

export function readPrints(structure: Structure, card: Card, warn: Warn): Print[] {
  const [kind, key, known] =
    card.keyword === "NODEPRINT" ? (["node", "NSET", NODAL] as const) : (["element", "ELSET", ELEMENTAL] as const);
  const set = card.parameters.get(key);
  const defined = [...structure.whole[`${kind}s`].keys()];
  const highest = defined.reduce((a, b) => Math.max(a, b));
  // CalculiX prints zeros for the numbers in a set that lie between those of nodes.
  const summed = ["YES", "ONLY"].includes(card.choice("TOTALS") ?? "");
  const listed = set ? structure.sets.printed(kind, set, card, summed) : defined.sort((a, b) => a - b);
  const labels = listed.filter((label) => (kind === "node" ? label <= highest : structure.numbered.cellOf(label) >= 0));
  for (const name of card.parameters.keys())
    if (![key, "FREQUENCY", "TOTALS", "GLOBAL"].includes(name)) warn(card, `${card.title}, ${name} is passed over.`);
  return card.rows.flatMap((row) =>
    row
      .fields()
      .filter(Boolean)
      .map((field) => field.toUpperCase())
      .flatMap((name) => {
        if (Object.hasOwn(known, name)) return [{ card, name, labels, set: set?.toUpperCase() ?? "ALL" }];
        warn(row, `${name.slice(0, 20)} is not printed. ${card.title} can give ${Object.keys(known).join(", ")}.`);
        return [];
      }),
  );
}

/** A line of a table: what it starts with, its numbers, and the frame that they are in. */
interface Line {
  readonly start: string;
  readonly values: readonly number[];
  readonly frame?: string;
  /** The numbers in the axes of the whole, which are what is summed. */
  readonly whole?: readonly number[];
}

/** What a step has to print from. `known` gives the value of a node that has no unknown, by its number and DOF. */
export interface Printable extends Solved {
  readonly of: "solid" | "heat";
  readonly time: number;
  known(label: number, dof: number): number;
}

function nodalLines(structure: Structure, { card, name, labels }: Print, { solution, of, known }: Printable): Line[] {
  const unknown = name === "U" || name === "NT";
  const field = unknown ? solution.field : solution.nodalForces();
  const { firstDof, components } = field.space.fields[0];
  const thermal = NODAL[name].of === "heat";
  return labels.map((label) => {
    const node = structure.nodeOf(label);
    const absent = node < 0 || NODAL[name].of !== of;
    const whole = (thermal ? [3] : [0, 1, 2]).map((dof, k) =>
      absent ? (unknown ? known(label, dof) : 0) : k < components ? field.values[firstDof[node] + k] : 0,
    );
    const frame = thermal || card.choice("GLOBAL") === "YES" ? undefined : structure.frames.get(label);
    const values =
      frame && !absent
        ? whole.map((_, i) => whole.reduce((sum, value, j) => sum + frame[3 * i + j] * value, 0))
        : whole;
    return { start: `${label}`.padStart(10), values, whole, frame: frame && "L" };
  });
}

/** An element's quantity, with vectors and tensors in three dimensions and in the frame `R`. */
function elementalForm(
  { mesh, model, sections }: Structure,
  name: string,
  { solution, thermalStrain = 0 }: Printable,
  R: Form,
): Form {
  const padded = (vector: Form): Form =>
    form`${[0, 1, 2].map((k) => (k < mesh.coordinateDimension ? form`${vector}[${k}]` : 0))}`;
  const along = form`outer(${padded(form`tangent`)}, ${padded(form`tangent`)})`;
  const [stress, strain] =
    model === "truss"
      ? [form`stress * ${along}`, form`dot(dot(grad(u), tangent), ${padded(form`tangent`)}) * ${along}`]
      : [form`stress`, form`strain`];
  const six = (tensor: Form): Form => {
    const T = form`${R} * ${tensor} * transpose(${R})`;
    return form`[${T}[0, 0], ${T}[1, 1], ${T}[2, 2], ${T}[0, 1], ${T}[0, 2], ${T}[1, 2]]`;
  };
  const energy = form`inner(${stress}, ${strain} - ${thermalStrain}) / 2`;
  const depth = solution.context.weight ?? new Piecewise(sections.map(({ on, size }) => [on, size]));
  const forms: Record<string, Form> = {
    S: six(stress),
    E: six(strain),
    ME: six(form`${strain} - ${thermalStrain}`),
    ENER: energy,
    HFL: form`${R} * ${padded(form`heatFlux`)}`,
    COORD: form`[x, y, z]`,
    ELSE: form`${energy} * ${depth}`,
    EVOL: form`${depth}`,
  };
  return asForm(forms[name], solution.names);
}

function elementalLines(structure: Structure, { card, name, labels }: Print, from: Printable): Line[] {
  const { mesh, numbered, whole, kinds, sections } = structure;
  const oriented =
    card.choice("GLOBAL") === "YES" || !["S", "E", "ME", "HFL"].includes(name)
      ? []
      : sections.filter(({ orientation }) => orientation);
  const frames = new Map(
    oriented.flatMap(({ on, orientation }) => Array.from(on.cells, (cell) => [cell, orientation?.name])),
  );
  const R = form`${new Piecewise([[undefined, UNIT], ...oriented.map(({ on, orientation }) => [on, orientation?.frame as Form] as const)])}`;
  const quantity = elementalForm(structure, name, from, R);
  const pointwise = !ELEMENTAL[name].total;
  const wanted = new Set(labels);
  const byLabel = new Map<number, Line[]>();
  const isFlipped = (cell: number): boolean =>
    mesh.cellNodes(cell)[1] !== numbered.nodeOf(whole.elements.get(mesh.cellNumber(cell))?.nodes[1] as number);
  for (const [kind, region] of kinds) {
    for (const flipped of mesh.repairs.flippedCells > 0 ? [false, true] : [false]) {
      const cells = region.cells.filter((cell) => wanted.has(mesh.cellNumber(cell)) && isFlipped(cell) === flipped);
      const rule = integrationPoints(kind, flipped);
      const all = valuesInCells(mesh, quantity, cells, rule, pointwise);
      const count = pointwise ? rule.weights.length : 1;
      const width = all.length / cells.length / count;
      for (const [at, cell] of cells.entries()) {
        const lines = Array.from({ length: pointwise ? count * kind.layers : 1 }, (_, point) => {
          const first = (at * count + (point % count)) * width;
          const start = `${mesh.cellNumber(cell)}`.padStart(10) + (pointwise ? `${point + 1}`.padStart(4) : "");
          return { start, values: Array.from(all.subarray(first, first + width)), frame: frames.get(cell) };
        });
        byLabel.set(mesh.cellNumber(cell), lines);
      }
    }
  }
  return labels.flatMap((label) => byLabel.get(label) ?? []);
}

/** Whether an analysis has what is asked for. A solid has the temperatures that it was given. */
export function canPrint({ name }: Print, of: Printable["of"]): boolean {
  return name === "NT" || ((NODAL[name] ?? ELEMENTAL[name]).of ?? of) === of;
}

export function printTable(structure: Structure, print: Print, from: Printable): string {
  const { heading, total } = NODAL[print.name] ?? ELEMENTAL[print.name];
  const lines = (print.name in NODAL ? nodalLines : elementalLines)(structure, print, from);
  // For a body of revolution, CalculiX gives what adds up for its wedge of 2°.
  const share = total && structure.model === "axisymmetric" ? 1 / 180 : 1;
  const block = (title: string, own: readonly Line[]): string => {
    const rows = own.map(
      ({ start, values, frame }) =>
        `${start}${values.map((value) => exponential(share * value)).join("")}${frame ? ` ${frame}` : ""}\n`,
    );
    return `\n ${title} ${print.set} and time ${fraction(from.time)}\n\n${rows.join("")}`;
  };
  const totals = total ? print.card.choice("TOTALS") : undefined;
  const sums = (lines[0]?.values ?? []).map((_, k) =>
    lines.reduce((sum, { values, whole = values }) => sum + whole[k], 0),
  );
  return (
    (totals === "ONLY" ? "" : block(heading, lines)) +
    (totals === "ONLY" || totals === "YES" ? block(total as string, [{ start: " ".repeat(6), values: sums }]) : "")
  );
}
