// A cylindrical roof of about 300,000 unknowns, beside CalculiX on the same mesh: its sag under its own weight, and ten modes.
// Both run on one thread, from the files to the numbers.
//
//   npx tsx bench/shell.ts [S4] [S8R]       needs a build, and: apt-get install calculix-ccx
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Mesh, Region } from "ritzfem";
import { writeResults } from "ritzfem/node";
import { calculix } from "./calculix.ts";
import { printTable } from "./report.ts";
import { best, folder, timed } from "./runs.ts";

const ELEMENTS = { S4: { cells: 224, type: "quadrilateral4" }, S8R: { cells: 128, type: "quadrilateral8" } } as const;
type Element = keyof typeof ELEMENTS;
const ARC = (80 * Math.PI) / 180;
/** CalculiX expands a shell into solids, which converge to the same answer but are not the same elements. */
const AGREEMENT = 0.01;

function roofOf(element: Element): Mesh {
  const { cells, type } = ELEMENTS[element];
  const steps = type === "quadrilateral4" ? 1 : 2;
  const side = steps * cells + 1;
  const indices = new Map<number, number>();
  const coordinates: number[][] = [];
  const nodeAt = (i: number, j: number): number => {
    const angle = ARC * (i / (side - 1) - 0.5);
    if (!indices.has(j * side + i))
      indices.set(
        j * side + i,
        coordinates.push([25 * Math.sin(angle), (50 * j) / (side - 1), 25 * Math.cos(angle)]) - 1,
      );
    return indices.get(j * side + i) as number;
  };
  const corners = [
    [0, 0],
    [steps, 0],
    [steps, steps],
    [0, steps],
  ];
  const offsets = steps === 1 ? corners : [...corners, [1, 0], [2, 1], [1, 2], [0, 1]];
  const connectivity = Array.from({ length: cells * cells }, (_, cell) =>
    offsets.map(([i, j]) => nodeAt(steps * (cell % cells) + i, steps * Math.floor(cell / cells) + j)),
  );
  const mesh = new Mesh({ coordinates, cells: { [type]: connectivity } });
  mesh.addGroup("ends", new Region({ sides: mesh.sides((_x, y) => y === 0 || y === 50) }));
  return mesh.addGroup("eave", new Region({ nodes: [nodeAt(0, (side - 1) / 2)] }));
}

function deckOf(mesh: Mesh, element: Element, step: string): string {
  const set = (name: string): string =>
    `*NSET,NSET=${name}\n${Array.from(mesh.nodes(name), (node) => node + 1).join("\n")}`;
  const nodes = Array.from(mesh.nodes(), (node) => [
    node + 1,
    ...Array.from(mesh.coordinates.subarray(3 * node, 3 * node + 3), (each) => each.toFixed(12)),
  ]);
  const cells = Array.from(mesh.cells(), (cell) => [cell + 1, ...mesh.cellNodes(cell).map((node) => node + 1)]);
  return `*NODE\n${nodes.join("\n")}\n*ELEMENT,TYPE=${element},ELSET=ROOF\n${cells.join("\n")}\n${set("ends")}\n${set("eave")}
*MATERIAL,NAME=CONCRETE\n*ELASTIC\n4.32e8,0\n*DENSITY\n360\n*SHELL SECTION,ELSET=ROOF,MATERIAL=CONCRETE\n0.25
*BOUNDARY\nends,1,1\nends,3,3\neave,2,2\n*STEP\n${step}\n*END STEP\n`;
}

const PROBLEM = `physics: structure
mesh: roof.msh
materials: [{ young: 4.32e8, poisson: 0, density: 360, thickness: 0.25 }]
conditions:
  - { on: ends, displacement: { x: 0, z: 0 } }
  - { on: eave, displacement: { y: 0 } }
`;

/** Each has what our file ends with, the deck's step, and the number that is compared, as CalculiX prints it. */
const ANALYSES = {
  static: {
    ours: `  - { gravity: [0, 0, -1] }\nreport: { work: { mean: "u[2]", on: eave } }`,
    step: "*STATIC\n*DLOAD\nROOF,GRAV,1,0,0,-1\n*NODE PRINT,NSET=eave\nU",
    read: (text: string): number => Number(text.trim().split(/\s+/).at(-1)),
  },
  "ten modes": {
    ours: "analysis: { modes: 10 }",
    step: "*FREQUENCY\n10",
    read: (text: string): number =>
      [...text.matchAll(/^ +\d+ +\S+E\S+ +\S+E\S+ +(\S+E\S+) +\S+E\S+ *$/gm)]
        .slice(0, 10)
        .reduce((sum, [, each]) => sum + Number(each), 0),
  },
};

async function compare(element: Element): Promise<(string | number)[][]> {
  const mesh = roofOf(element);
  await writeResults(join(folder, "roof.msh"), mesh);
  return Object.entries(ANALYSES).map(([name, analysis]) => {
    writeFileSync(join(folder, "roof.yaml"), PROBLEM + analysis.ours);
    writeFileSync(join(folder, "roof.inp"), deckOf(mesh, element, analysis.step));
    const ours = best(() =>
      timed(process.execPath, "../dist/cli.js", "solve", join(folder, "roof.yaml"), "--json", "--threads", "1"),
    );
    const peer = best(() => calculix("roof"));
    const gap = Math.abs(ours.work / analysis.read(readFileSync(join(folder, "roof.dat"), "utf8")) - 1);
    if (!(gap < AGREEMENT)) throw new Error(`The answers of ${element}, ${name}, differ by ${gap}.`);
    return [
      `${element}, ${6 * mesh.nodeCount} unknowns, ${name}`,
      100 * gap,
      ours.megabytes / peer.megabytes,
      ours.wall,
      peer.wall,
    ];
  });
}

try {
  const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ELEMENTS);
  const rows = [];
  for (const element of asked) rows.push(...(await compare(element as Element)));
  printTable(["Case", "Difference (%)", "Memory, as a ratio", "ritzfem (s)", "CalculiX (s)"], rows);
} finally {
  rmSync(folder, { recursive: true });
}
