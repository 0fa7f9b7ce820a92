// A plastic part and an assembly with friction, each of over 100,000 unknowns, beside CalculiX on the same mesh. Both programs
// run on one thread and take the same increments, and the force on the grip must agree in each.
//
//   npx tsx bench/nonlinear.ts [plastic] [friction]       needs a build, and: apt-get install calculix-ccx gmsh
//
// COARSEN=3 makes the cells three times as large.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Mesh } from "ritzfem";
import { readMesh, writeResults } from "ritzfem/node";
import { calculix } from "./calculix.ts";
import { output, printTable } from "./report.ts";
import { best, folder, timed } from "./runs.ts";

const COARSEN = Number(process.env.COARSEN ?? 1);
const INCREMENTS = 5;
const AGREEMENT = 0.01;

interface Case {
  readonly title: string;
  readonly geometry: string;
  readonly size: number;
  /** What our file and the deck say besides the mesh. The force on "grip" is compared. */
  readonly problem: string;
  deck(mesh: Mesh): string;
}

/** The vertices of each face of a tetrahedron, in the order of a deck. */
const FACES = [
  [0, 1, 2],
  [0, 1, 3],
  [1, 2, 3],
  [0, 2, 3],
];

function surfaceOf(mesh: Mesh, name: string): string {
  const nodes = new Set(mesh.nodes(name));
  const faces = Array.from(mesh.cells()).flatMap((cell) => {
    const own = mesh.cellNodes(cell);
    return FACES.flatMap((face, at) =>
      face.every((k) => nodes.has(own[k])) ? `${mesh.cellNumber(cell)},S${at + 1}` : [],
    );
  });
  return `*SURFACE,NAME=S${name}\n${faces.join("\n")}`;
}

const STEEL = "*MATERIAL,NAME=STEEL\n*ELASTIC\n210e3,0.3";
const SECTION = "*SOLID SECTION,ELSET=WHOLE,MATERIAL=STEEL";
const stepWith = (boundary: string): string =>
  `*STEP,NLGEOM\n*STATIC\n${1 / INCREMENTS},1,1e-4,${1 / INCREMENTS}\n*BOUNDARY\n${boundary}\n*NODE PRINT,NSET=NGRIP,TOTALS=ONLY\nRF\n*END STEP`;

const CASES: Readonly<Record<string, Case>> = {
  plastic: {
    title: "A plate with a hole, pulled until its section flows",
    geometry: "holed-plate.geo",
    size: 2.4,
    problem: `materials: [{ young: 210e3, poisson: 0.3, plastic: { yield: [[0, 250], [0.5, 1250]] } }]
conditions: [{ on: held, displacement: [0, 0, 0] }, { on: grip, displacement: [0.3, 0, 0] }]`,
    deck: () =>
      `${STEEL}\n*PLASTIC\n250,0\n1250,0.5\n${SECTION}\n*BOUNDARY\nNHELD,1,3\n${stepWith("NGRIP,1,1,0.3\nNGRIP,2,3")}`,
  },
  friction: {
    title: "A block that is pressed on a plate and dragged",
    geometry: "two-blocks.geo",
    size: 2.35,
    problem: `materials: [{ young: 210e3, poisson: 0.3 }]
interactions: [{ contact: [sole, floor], friction: 0.3 }]
conditions: [{ on: held, displacement: [0, 0, 0] }, { on: grip, displacement: [0.04, 0, -0.03] }]`,
    deck: (mesh) => `${STEEL}\n${SECTION}\n${surfaceOf(mesh, "sole")}\n${surfaceOf(mesh, "floor")}
*SURFACE INTERACTION,NAME=DRY\n*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR\n1e7\n*FRICTION\n0.3,1e6
*CONTACT PAIR,INTERACTION=DRY,TYPE=SURFACE TO SURFACE\nSSOLE,SFLOOR
*BOUNDARY\nNHELD,1,3\n${stepWith("NGRIP,1,1,0.04\nNGRIP,2,2\nNGRIP,3,3,-0.03")}`,
  },
};

/** The force on the grip at each time that CalculiX printed. */
function forcesIn(text: string): Map<number, number[]> {
  const rows = text.matchAll(/total force.*time\s+(\S+)\s+(\S+)\s+(\S+)\s+(\S+)/g);
  return new Map(Array.from(rows, ([, time, ...force]) => [Number(time), force.map(Number)]));
}

async function compare({ title, geometry, size, problem, deck }: Case): Promise<(string | number)[]> {
  const file = (extension: string): string => join(folder, `part.${extension}`);
  output("gmsh", "-3", geometry, "-order", "2", "-clmax", `${COARSEN * size}`, "-optimize_ho", "-o", file("msh"));
  const mesh = await readMesh(file("msh"));
  await writeResults(file("inp"), mesh);
  const set = (name: string): string =>
    `*NSET,NSET=N${name}\n${Array.from(mesh.nodes(name), (node) => mesh.nodeNumber(node)).join("\n")}`;
  const whole = `*ELSET,ELSET=WHOLE,GENERATE\n${mesh.cellNumber(0)},${mesh.cellNumber(mesh.cellCount - 1)}`;
  writeFileSync(
    file("inp"),
    `${readFileSync(file("inp"), "utf8")}${[set("held"), set("grip"), whole, deck(mesh)].join("\n")}\n`,
  );
  writeFileSync(
    file("yaml"),
    `physics: elasticity\nmesh: part.msh\nlargeDisplacement: true\n${problem}
analysis: { loadSteps: ${INCREMENTS} }\nreport: { force: { reaction: grip } }\n`,
  );
  const ours = best(() => timed(process.execPath, "../dist/cli.js", "solve", file("yaml"), "--json", "--threads", "1"));
  const peer = best(() => calculix("part"));
  const wanted = forcesIn(readFileSync(file("dat"), "utf8"));
  const { history } = ours as unknown as { history: { time: number; force: number[] }[] };
  const gaps = history.flatMap(({ time, force }) => {
    const other = wanted.get(Number(time.toPrecision(7)));
    return other ? Math.hypot(...force.map((each, k) => each - other[k])) / Math.hypot(...other) : [];
  });
  const gap = Math.max(...gaps);
  if (!(gaps.length > 0 && gap < AGREEMENT)) throw new Error(`${title}: the forces differ by ${gaps.join(", ")}.`);
  return [`${title}, ${3 * mesh.nodeCount} unknowns`, 100 * gap, ours.megabytes / peer.megabytes, ours.wall, peer.wall];
}

try {
  const rows = [];
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES))
    rows.push(await compare(CASES[name]));
  printTable(["Case", "Difference (%)", "Memory, as a ratio", "ritzfem (s)", "CalculiX (s)"], rows);
} finally {
  rmSync(folder, { recursive: true });
}
