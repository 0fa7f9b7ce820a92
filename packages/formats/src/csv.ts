import type { ReportTable } from "@ritzfem/mesh";
import { Lines, type Snapshot } from "@ritzfem/mesh/internal";

/** Quoted, and marked as text where a spreadsheet would read a formula. */
function quoted(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A table of reports as CSV. A unit follows its heading in brackets, a heading that repeats is numbered, and a cell with no value is empty. */
export function encodeTable({ columns, rows }: ReportTable): Uint8Array {
  const lines = new Lines();
  const headings = new Set<string>();
  for (const { name, unit } of columns) {
    const heading = unit ? `${name} [${unit}]` : name;
    let count = 1;
    while (headings.has(count > 1 ? `${heading} (${count})` : heading)) count++;
    headings.add(count > 1 ? `${heading} (${count})` : heading);
  }
  lines.add(Array.from(headings, quoted).join());
  for (const row of rows) lines.add(row.map((cell) => (typeof cell === "string" ? quoted(cell) : cell)).join());
  return lines.bytes();
}

/** A row for each node that a cell uses: its number, its coordinates and its values. */
export function encodeCsv({ mesh, pointData, partial }: Snapshot): Uint8Array {
  const axes = mesh.coordinateDimension;
  const columns = [{ values: mesh.coordinates, components: axes }, ...Object.values(pointData)];
  const names = Object.entries(pointData).flatMap(([name, { components }]) =>
    Array.from({ length: components }, (_, k) => quoted(components === 1 ? name : `${name}[${k}]`)),
  );
  const lines = new Lines(mesh.nodeCount);
  lines.add(["node", ..."xyz".slice(0, axes), ...names, ...(partial ? ["partial"] : [])].join());
  for (const node of mesh.nodes()) {
    let row = `${mesh.nodeNumber(node)}`;
    for (const { values, components } of columns)
      for (let at = node * components; at < (node + 1) * components; at++)
        row += Number.isNaN(values[at]) ? "," : `,${values[at]}`;
    lines.add(partial ? `${row},1` : row);
  }
  return lines.bytes();
}
