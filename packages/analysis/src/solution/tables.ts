// Makes tables of reports: one of a single row, and one of several others.

import type { Value } from "@ritzfem/dof";
import type { ReportTable } from "@ritzfem/mesh";
import { type Units, unitOf } from "./units.ts";

type Column = ReportTable["columns"][number];
type Cell = ReportTable["rows"][number][number];

/** A table, and what tells its rows from those of the others that it is joined with. */
export interface KeyedTable {
  readonly keys: readonly (number | string)[];
  readonly table: ReportTable;
}

export function columnOf(name: string, unit: string | undefined): Column {
  return unit ? { name, unit } : { name };
}

function cellsOf(name: string, value: Value): [name: string, cell: Cell][] {
  if (typeof value === "number") return [[name, Number.isFinite(value) ? value : null]];
  return value.flatMap((item, at) => cellsOf(`${name}[${at}]`, item));
}

/** A table of one row. A vector takes a column for each component. */
export function rowOf(values: Readonly<Record<string, Value>>, units: Units = {}): ReportTable {
  const cells = Object.entries(values).flatMap(([whole, value]) =>
    cellsOf(whole, value).map(([name, cell]) => ({ column: columnOf(name, unitOf(units, whole)), cell })),
  );
  return { columns: cells.map(({ column }) => column), keys: 0, rows: [cells.map(({ cell }) => cell)] };
}

/** The same table, with the values of a row before those of each of its own. */
export function withValues({ columns, keys, rows }: ReportTable, added: ReportTable): ReportTable {
  return {
    columns: columns.toSpliced(keys, 0, ...added.columns),
    keys,
    rows: rows.map((row) => row.toSpliced(keys, 0, ...added.rows[0])),
  };
}

/** What tells each column of a table from its others, and is the same in another table. */
function identitiesOf({ columns, keys }: ReportTable): string[] {
  const seen = new Map<string, number>();
  return columns.map(({ name, unit = "" }, at) => {
    const identity = `${at < keys ? "key" : "value"}\n${name}\n${unit}`;
    const count = (seen.get(identity) ?? 0) + 1;
    seen.set(identity, count);
    return `${identity}\n${count}`;
  });
}

/** The rows of some tables one after another, under further keys. A column that a table lacks is null in its rows. */
export function joinTables(keyColumns: readonly Column[], parts: readonly KeyedTable[]): ReportTable {
  const keys = new Map<string, Column>();
  const values = new Map<string, Column>();
  const identities = parts.map(({ table }) => identitiesOf(table));
  // The fullest table sets the order, as the first row of a run may lack some reports.
  const fullest = parts.reduce((best, _, at) => (identities[at].length > identities[best].length ? at : best), 0);
  for (const part of parts.length > 0 ? [fullest, ...parts.keys()] : []) {
    const { table } = parts[part];
    for (const [at, identity] of identities[part].entries())
      (at < table.keys ? keys : values).set(identity, table.columns[at]);
  }
  const order = [...keys.keys(), ...values.keys()];
  const rows = parts.flatMap((part, at) => {
    const places = new Map(identities[at].map((identity, place) => [identity, place]));
    return part.table.rows.map((row) => [...part.keys, ...order.map((each) => row[places.get(each) ?? -1] ?? null)]);
  });
  return {
    columns: [...keyColumns, ...keys.values(), ...values.values()],
    keys: keyColumns.length + keys.size,
    rows,
  };
}
