// `ritzfem mesh info` and `ritzfem mesh convert`.

import { describeValue } from "@ritzfem/input/wording";
import type { CellBlock, Face, Mesh } from "@ritzfem/mesh";
import { cellQuality, type Results } from "@ritzfem/mesh";
import { countParts, holds, isTag, withStandaloneCells } from "@ritzfem/mesh/internal";
import { Destinations } from "./destinations.ts";
import { Inputs } from "./inputs.ts";
import { checkOutputName, checkPictures, writeOutput } from "./output.ts";
import { warn, withProgress } from "./progress.ts";

async function readAndWarn(file: string, inputs = new Inputs()): Promise<Results> {
  const results = await inputs.results(file);
  for (const warning of withStandaloneCells(results.mesh).warnings) warn(`${file}: ${warning}`);
  return results;
}

/** The size and the place of each face, and the groups that hold all of it. */
function describeFaces(mesh: Mesh): (Omit<Face, "sides"> & { measure: number; groups: string[] })[] {
  return mesh.faces().map(({ name, sides, center }) => {
    const groups = mesh.groupNames.filter((group) => sides.every(holds.bind(undefined, mesh.sides(group))));
    return { name, measure: mesh.measure(name), center, groups };
  });
}

export async function meshInfoCommand(file: string, flags: { json?: boolean; faces?: boolean }): Promise<void> {
  const { mesh, pointData, cellData, steps } = await withProgress(() => readAndWarn(file));
  const qualities = cellQuality(mesh);
  const worst = qualities.indexOf(qualities.reduce((a, b) => Math.min(a, b)));
  const whole = withStandaloneCells(mesh);
  const countsOf = (blocks: readonly CellBlock[]): Record<string, number> =>
    Object.fromEntries(blocks.map(({ type, count }) => [type, count]));
  const info = {
    dimension: mesh.dimension,
    nodes: mesh.nodeCount,
    cells: mesh.cellCount,
    measure: mesh.measure(),
    groups: mesh.groupNames.filter((name) => !isTag(name)),
    tags: [...mesh.groups.keys()].filter((key) => typeof key === "number" || isTag(key)),
    fields: Object.keys({ ...pointData, ...cellData, ...steps?.[0]?.pointData, ...steps?.[0]?.cellData }),
    types: countsOf(mesh.blocks),
    ...(mesh.lower.blocks.length > 0 && { lower: countsOf(mesh.lower.blocks) }),
    bounds: whole.bounds(),
    quality: {
      min: qualities[worst],
      mean: qualities.reduce((a, b) => a + b) / qualities.length,
      worstCell: mesh.cellNumber(worst),
    },
    parts: countParts(whole),
    repairs: mesh.repairs,
  };
  const { groups, tags, fields, types, lower, bounds, quality } = info;
  const describeCounts = (counts: Record<string, number>): string =>
    Object.entries(counts)
      .map(([type, count]) => `${count} ${type}`)
      .join(", ");
  const dangling = mesh.repairs.danglingElements - whole.repairs.danglingElements;
  const lines = {
    ...info,
    measure: Number(info.measure.toPrecision(9)),
    groups: groups.join(", "),
    tags: tags.join(", "),
    fields: fields.join(", "),
    types: describeCounts(types),
    ...(lower && {
      lower: `${describeCounts(lower)}${dangling > 0 ? `, of which ${dangling} lie on no main cell` : ""}`,
    }),
    bounds: `${describeValue(bounds.min)} to ${describeValue(bounds.max)}`,
    quality: `${quality.mean.toFixed(2)} on average, ${quality.min.toFixed(2)} in cell ${quality.worstCell} (scaled Jacobian)`,
    repairs: whole.warnings.join(" "),
  };
  const faces = flags.faces ? describeFaces(mesh) : undefined;
  const listed = (faces ?? []).map(({ name, measure, center, groups: within }) => [
    name,
    `${describeValue(measure)} about ${describeValue([...center])}${within.length > 0 ? `, in ${within.join(", ")}` : ""}`,
  ]);
  console.log(
    flags.json
      ? JSON.stringify({ ...info, faces })
      : [...Object.entries(lines), ...listed]
          .map(([name, value]) => `${name.padEnd(10)} ${value || "none"}`)
          .join("\n"),
  );
}

export async function meshConvertCommand(file: string, out: string): Promise<void> {
  checkOutputName(out);
  await checkPictures([out], undefined);
  const destinations = new Destinations([out]);
  await withProgress(async () => {
    const results = await readAndWarn(file, destinations.inputs);
    await destinations.writeAll((path) => writeOutput(path, results, { source: file }), { inTime: false });
  });
}
