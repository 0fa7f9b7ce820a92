import { readMesh } from "@ritzfem/mesh/node";

export async function meshInfoCommand(file: string, { json }: { json?: boolean }): Promise<void> {
  const mesh = await readMesh(file);
  for (const warning of mesh.warnings) console.error(`${mesh.name}: ${warning}`);
  const info = {
    dimension: mesh.dimension,
    nodes: mesh.nodeCount,
    cells: mesh.cellCount,
    measure: mesh.measure(),
    groups: mesh.groupNames,
  };
  if (json) console.log(JSON.stringify(info));
  else {
    const cells = mesh.blocks.map(({ count, type }) => `${count} ${type}`).join(", ");
    const lines = {
      ...info,
      cells,
      measure: Number(info.measure.toPrecision(9)),
      groups: info.groups.join(", ") || "none",
    };
    for (const [name, value] of Object.entries(lines)) console.log(`${name.padEnd(10)} ${value}`);
  }
}
