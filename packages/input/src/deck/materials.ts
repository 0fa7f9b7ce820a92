// The properties of a deck's materials, as quantities that may depend on a temperature.

import type { Card } from "@ritzfem/formats/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { ElasticMaterial } from "@ritzfem/physics";

export const PROPERTIES = ["ELASTIC", "DENSITY", "EXPANSION", "CONDUCTIVITY", "SPECIFICHEAT"];

const FIELDS_IN_ROW = 8;
const PAIRS = [
  [0, 3, 4],
  [3, 1, 5],
  [4, 5, 2],
];

/** Each is `count` constants and then a temperature, and goes on in a new line after eight numbers. */
function recordsOf(card: Card, count: number): number[][] {
  const records: number[][] = [];
  const lines = Math.ceil((count + 1) / FIELDS_IN_ROW);
  if (card.rows.length === 0 || card.rows.length % lines !== 0)
    throw card.error(
      `${card.title} needs ${count} constant${count > 1 ? "s" : ""}${lines > 1 ? ` on ${lines} lines` : ""}.`,
    );
  for (let at = 0; at < card.rows.length; at += lines) {
    const own = card.rows.slice(at, at + lines);
    const numbers = own.flatMap((row, k) => {
      const given = row.numbers();
      if (given.length > Math.min(FIELDS_IN_ROW, count + 1 - k * FIELDS_IN_ROW))
        throw row.error(`This line of ${card.title} has too many numbers.`);
      return Array.from({ length: FIELDS_IN_ROW }, (_, field) => given[field] ?? 0);
    });
    if (numbers[count] <= (records.at(-1)?.[count] ?? -Infinity))
      throw own[0].error(`The temperatures of ${card.title} must rise.`);
    records.push(numbers.slice(0, count + 1));
  }
  return records;
}

/** The constants at a temperature. Between records they are linear in it, and beyond them they stay. */
function constantsOf(
  card: Card,
  count: number,
  T: Form,
  convert = (given: number[]): number[] => given,
): (number | Form)[] {
  const records = recordsOf(card, count).map((record) => [record[count], ...convert(record.slice(0, count))]);
  return records[0]
    .slice(1)
    .map((first, k) =>
      records.every((record) => record[k + 1] === first)
        ? first
        : form`table(${T}, ${records.map((record) => [record[0], record[k + 1]])})`,
    );
}

/** A number, or a matrix in the axes of the whole. */
function tensorOf(card: Card, T: Form, frame: Form | undefined, shear = 1): Form {
  const count = { ORTHO: 3, ANISO: 6 }[card.choice("TYPE") as string] ?? 1;
  const constants = constantsOf(card, count, T, (given) => given.map((value, k) => (k < 3 ? value : shear * value)));
  if (count === 1) return form`${constants[0]}`;
  const own = form`${PAIRS.map((row) => row.map((k) => constants[k] ?? form`0`))}`;
  return frame ? form`transpose(${frame}) * ${own} * ${frame}` : own;
}

/** The nine stiffnesses of an orthotropic material, from E₁, E₂, E₃, ν₁₂, ν₁₃, ν₂₃ and the shear moduli. */
function fromEngineering([E1, E2, E3, n12, n13, n23, ...shear]: number[]): number[] {
  const n21 = (n12 * E2) / E1;
  const n31 = (n13 * E3) / E1;
  const n32 = (n23 * E3) / E2;
  const determinant = 1 - n12 * n21 - n23 * n32 - n31 * n13 - 2 * n21 * n32 * n13;
  const normal = [
    E1 * (1 - n23 * n32),
    E1 * (n21 + n31 * n23),
    E2 * (1 - n13 * n31),
    E1 * (n31 + n21 * n32),
    E2 * (n32 + n12 * n31),
    E3 * (1 - n12 * n21),
  ];
  return [...normal.map((value) => value / determinant), ...shear];
}

export class Material {
  readonly card: Card;
  readonly properties = new Map<string, Card>();

  constructor(card: Card) {
    this.card = card;
  }

  elastic(T: Form): Pick<ElasticMaterial, "young" | "poisson" | "stiffness"> {
    const card = this.needed("ELASTIC");
    const type = card.choice("TYPE") ?? "ISO";
    if (type.startsWith("ISO")) {
      const [young, poisson] = constantsOf(card, 2, T);
      return { young, poisson };
    }
    const full = type.startsWith("ANISO");
    const constants = constantsOf(card, full ? 21 : 9, T, type.startsWith("ENG") ? fromEngineering : undefined);
    const entry = (low: number, high: number): Quantity =>
      full || high < 3 ? constants[(high * (high + 1)) / 2 + low] : low === high ? constants[low + 3] : form`0`;
    const six = [0, 1, 2, 3, 4, 5];
    return { stiffness: six.map((i) => six.map((j) => entry(Math.min(i, j), Math.max(i, j)))) };
  }

  density(T: Form): Quantity {
    return constantsOf(this.needed("DENSITY"), 1, T)[0];
  }

  conductivity(T: Form, frame: Form | undefined): Form {
    return tensorOf(this.needed("CONDUCTIVITY"), T, frame);
  }

  /** From one temperature to another: a number, or a matrix in the material's axes. The coefficients are means from ZERO. */
  thermalStrain(from: Form, to: Form): Form | undefined {
    const card = this.properties.get("EXPANSION");
    const zero = card?.number(card.parameters.get("ZERO"), 0) as number;
    const at = (T: Form): Form => form`${tensorOf(card as Card, T, undefined, 0.5)} * (${T} - ${zero})`;
    return card && form`${at(to)} - ${at(from)}`;
  }

  private needed(keyword: string): Card {
    const card = this.properties.get(keyword);
    if (!card) throw this.card.error(`The material ${this.card.required("NAME")} needs *${keyword}.`);
    return card;
  }
}
