import type { Mesh } from "@ritzfem/mesh";

/** A first problem file for a mesh, which names its groups. */
export function starterFor(mesh: Mesh, file: string): string {
  const walls = mesh.groupNames.filter((name) => mesh.cells(name).length === 0 && mesh.nodes(name).length > 0);
  const quoted = (name: string): string => JSON.stringify(name);
  const conditions =
    walls.length > 1
      ? [`{ on: ${quoted(walls[0])}, temperature: 0 }`, `{ on: ${quoted(walls[walls.length - 1])}, temperature: 100 }`]
      : [`{ on: ${quoted(walls[0] ?? "boundary")}, temperature: 0 }`, "{ source: 1 }"];
  return `# Groups: ${mesh.groupNames.map(quoted).join(", ") || "none"}
physics: heat
mesh: ${quoted(file)}
parameters: { k: 1 }
materials:
  - { conductivity: k }
conditions:
${conditions.map((condition) => `  - ${condition}\n`).join("")}`;
}
