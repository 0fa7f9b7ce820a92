// Decks, against the answers that come with CalculiX and against the program itself.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { RitzfemError } from "@ritzfem/base";
import { rectangle, rotate } from "@ritzfem/meshing";
import { solveElasticity } from "@ritzfem/physics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fromSuite, runCalculix, suiteNames, tablesOf, worstOf } from "../../../test/calculix.ts";
import { expectClose } from "../../../test/compare.ts";
import { needCalculix, needCalculixSuite, root, scratchFolder } from "../../../test/references.ts";
import { onWarning } from "../../../test/solve-example.ts";
import { solveDeck } from "../src/index.ts";
import { solveDeckFile } from "../src/node.ts";
import { blockOf } from "./deck-maker.ts";

/** The decks whose tables differ for a reason that docs/decks.md gives, and by how much at most. */
const DIFFERING = { axial: 6e-3, beampic: 2e-3, planestress2: 4e-4, planestress3: 0.03, capacitor: Infinity };

test("each deck of CalculiX's suite is right, or is refused by name", async (context) => {
  needCalculixSuite(context);
  const counts = { right: 0, differing: 0, refused: 0 };
  for (const name of suiteNames()) {
    const result = await solveDeck(fromSuite(`${name}.inp`), { name }).catch((error) => error);
    if (result instanceof Error) {
      expect(result.message).toMatch(/not supported and would change the answer:\n {2}\S.*: line/);
      counts.refused++;
      continue;
    }
    // A deck is never warned of a key that only problem files have.
    expect(result.warnings.join(), name).not.toContain('"warming"');
    const worst = worstOf(result.dat(), fromSuite(`${name}.dat.ref`).toString());
    expect(worst.error, `${name}: ${worst.name}`).toBeLessThanOrEqual(DIFFERING[name] ?? 1e-4);
    if (worst.error === Infinity) expect(result.warnings.join()).toMatch(/PRINT is passed over/);
    counts[worst.error > 1e-4 ? "differing" : "right"]++;
  }
  expect(counts).toEqual({ right: 50, differing: 5, refused: 300 });
});

test("the comparison of tables lets no fault through", () => {
  const table = (row) =>
    ` displacements (vx,vy,vz) for set A and time  0.1000000E+01\n\n 1 0.0E+00 0.0E+00 0.0E+00\n 2 ${row}\n`;
  const good = table("1.0E+00 2.0E+00 4.0E+00");
  expect(worstOf(good, good).error).toBe(0);
  expect(worstOf(table("1.0E+00 3.0E+00 4.0E+00"), good).error).toBe(0.25);
  expect(worstOf(good, table("0.0E+00 0.0E+00 0.0E+00")).error).toBe(Infinity);
  for (const last of ["NaN", "-Infinity", "*******", "", "4.0E+00 5.0E+00", "4.0E+00 NaN"]) {
    const bad = table(`1.0E+00 2.0E+00 ${last}`);
    expect([worstOf(bad, good).error, worstOf(good, bad).error], last).toEqual([Infinity, Infinity]);
  }
  expect(worstOf(table("NaN NaN NaN"), table("NaN NaN NaN")).error).toBe(Infinity);
  const opposite = table("-1.0E+00 -2.0E+00 -4.0E+00");
  const mode = "      E I G E N V A L U E    N U M B E R     1\n";
  expect(worstOf(mode + opposite + good, mode + good + good).error).toBe(0);
  expect(worstOf(mode + good + opposite, mode + good + good).error).toBe(2);
});

async function expectAsCalculix(deck, tolerance = 1e-5) {
  const [ours, theirs] = [(await solveDeck(deck)).dat(), runCalculix(scratchFolder(), deck)];
  const worst = worstOf(ours, theirs);
  expect(tablesOf(ours).length).toBeGreaterThan(0);
  expect(worst.error, worst.name).toBeLessThan(tolerance);
  const layout = (text) => text.replace(/[ -]\d\.\d+E[-+]\d\d/g, "#").replace(/ +$|(?<=for set) /gm, "");
  expect(layout(ours)).toBe(layout(theirs));
}

const MATERIALS = `
*MATERIAL,NAME=A
*ELASTIC
2000.,0.3,0.
1000.,0.25,100.
*DENSITY
2.
*EXPANSION,ZERO=5.
1e-4,0.
2e-4,80.
*CONDUCTIVITY
3.
*MATERIAL,NAME=B
*ELASTIC,TYPE=ENGINEERING CONSTANTS
3000.,1000.,1500.,0.2,0.25,0.3,500.,600.,
700.
*DENSITY
3.
*EXPANSION,TYPE=ORTHO
1e-4,2e-4,3e-4
*CONDUCTIVITY,TYPE=ORTHO
1.,2.,4.`;
const sections = (orientation, size = "") => `${MATERIALS}
*ORIENTATION,NAME=TURN,${orientation}
*SOLID SECTION,ELSET=ODD,MATERIAL=A${size}
*SOLID SECTION,ELSET=EVEN,MATERIAL=B,ORIENTATION=TURN${size}
*INITIAL CONDITIONS,TYPE=TEMPERATURE
ALL,10.`;
const SOLIDS = ["C3D4", "C3D6", "C3D8", "C3D10", "C3D15", "C3D20", "C3D20R"];
const SLANTED = "SYSTEM=RECTANGULAR\n1.,1.,0.5,-1.,2.,0.\n2,20.";
const ROUND = "SYSTEM=CYLINDRICAL\n0.,-1.,0.,0.1,-1.,1.";

test.for(SOLIDS)("%s under loads that add up, carry over and are replaced", async (type, context) => {
  needCalculix(context);
  const { text, right, atNodes, onFaces } = blockOf(type);
  await expectAsCalculix(`${text}${sections(type.length === 4 ? SLANTED : ROUND)}
*TRANSFORM,NSET=RIGHT,TYPE=C
0.,0.,-1.,0.,1.,-1.
*SURFACE,NAME=SKIN
1,S2
2,S3
*EQUATION
2
${right[0]},1,1.,${right[1]},3,-2.
*BOUNDARY
LEFT,1,3
*STEP
*STATIC
0.1,2.
*CLOAD
RIGHT,2,0.5
${right[2]},2,1.
*DLOAD
${onFaces("P", (face) => face)}
ODD,GRAV,2.,0.,3.,4.
EVEN,CENTRIF,1.5,0.,1.,0.,1.,1.,0.
*DSLOAD
SKIN,P,2.
*NODE PRINT,NSET=ALL
U,RF
*NODE PRINT,NSET=RIGHT,TOTALS=ONLY
RF
*EL PRINT,ELSET=BODY
S,E
*END STEP
*STEP
*STATIC
*CLOAD
${right[2]},2,-1.
*DLOAD
ODD,GRAV,1.,0.,3.,4.
ODD,GRAV,1.,1.,0.,0.
*BOUNDARY
${right[3]},1,1,0.01
*TEMPERATURE
${atNodes((x, y, z) => 20 + 15 * x * x + 10 * y * z)}
*EL PRINT,ELSET=BODY,GLOBAL=YES,TOTALS=YES
S,ME,EVOL,COORD
*END STEP
*STEP
*STATIC
*DLOAD,OP=NEW
*BOUNDARY,FIXED
2,1,2
*NODE PRINT,NSET=RIGHT,GLOBAL=YES
U,NT
*END STEP
*STEP
*STATIC
*TEMPERATURE,OP=NEW
*BOUNDARY,OP=NEW
LEFT,1,3,0.001
*END STEP
`);
});

test.for(SOLIDS)("%s conducts heat in increments, is strained by it, and vibrates", async (type, context) => {
  needCalculix(context);
  const { text, right, onFaces } = blockOf(type);
  await expectAsCalculix(
    `${text}${sections(SLANTED)}
*PHYSICAL CONSTANTS,ABSOLUTE ZERO=-273.15,STEFAN BOLTZMANN=5.669E-9
*BOUNDARY
LEFT,1,3
*STEP
*FREQUENCY
3
*NODE PRINT,NSET=RIGHT
U
*END STEP
*STEP
*HEAT TRANSFER,STEADY STATE
0.2,1.
*BOUNDARY
LEFT,11,11,50.
*CFLUX
${right[0]},11,3.
*DFLUX
${onFaces("S", (face) => face)}
ODD,BF,20.
*FILM
${onFaces("F", (face) => `${3 * face},${1 / face}`)}
*NODE PRINT,NSET=ALL,TOTALS=YES
NT
*NODE PRINT,NSET=LEFT,TOTALS=YES
RFL
*EL PRINT,ELSET=BODY
HFL
*END STEP
*STEP
*HEAT TRANSFER,STEADY STATE,DIRECT
0.5,1.
*DFLUX,OP=NEW
*FILM,OP=NEW
*END STEP
*STEP
*HEAT TRANSFER,STEADY STATE,DIRECT
0.5,1.
*RADIATE
${onFaces("R", (face) => `100.,${face / 10}`)}
*END STEP
*STEP
*STATIC
*NODE PRINT,NSET=ALL
U
*EL PRINT,ELSET=BODY
S
*END STEP
`,
    1e-4,
  );
});

// CalculiX solves a slab or a wedge of 2° in their place. The slab is the same thing, unless it may change in thickness.
test.for(["CPE", "CAX", "CPS"].flatMap((family) => [3, 4, 6, 8, "8R"].map((count) => family + count)))(
  "%s",
  async (type, context) => {
    needCalculix(context);
    const [{ text, onFaces }, round] = [blockOf(type), type.startsWith("CAX")];
    let given = sections("SYSTEM=RECTANGULAR\n1.,1.,0.,-1.,2.,0.", "\n0.5");
    if (round) given = given.replace(",ORIENTATION=TURN", "");
    if (type.startsWith("CPS")) given = given.replace(/0\.(3|25),/g, "0.,");
    await expectAsCalculix(
      `${text}${given}
*BOUNDARY
LEFT,1,2
*STEP
*STATIC
*CLOAD
RIGHT,2,0.5
*DLOAD
${onFaces("P", (face) => face)}
ODD,GRAV,2.,0.,1.,0.
*NODE PRINT,NSET=ALL
U${round ? "" : ",RF"}
*EL PRINT,ELSET=BODY,TOTALS=ONLY
${round ? "" : "S,"}EVOL
*END STEP
`,
      round ? 1e-3 : 1e-5,
    );
  },
);

const BEAM = readFileSync(`${root}examples/cantilever.inp`, "utf8");
const TIP = (0.01 * 20 * 200 ** 4) / (8 * 210e3 * ((20 * 4 ** 3) / 12));

test("the command runs a deck, and writes its tables and its fields", () => {
  const cwd = scratchFolder();
  const run = (...flags) =>
    spawnSync(process.execPath, [`${root}dist/cli.js`, "solve", "Beam.INP", ...flags], { cwd, encoding: "utf8" });
  writeFileSync(`${cwd}/Beam.INP`, `${BEAM}*Step\n*Frequency\n2\n*Node file\nU\n*End step\n`);
  const { stdout, stderr } = run("--json", "--out", "b.dat", "--out", "b.html", "--out", "b.pvd");
  expect(stderr).toMatch(/^Beam.INP:\d+: \*NODE FILE is passed over/);
  expectClose(
    JSON.parse(stdout).frequencies[0],
    (1.8751041 ** 2 * Math.sqrt((210e3 * 16) / 12 / 7.85e-9)) / (2 * Math.PI * 200 ** 2),
    5e-3,
  );
  expect(readdirSync(cwd)).toEqual(expect.arrayContaining(["b.html", "b_0002.vtu"]));
  // The wall carries the 40 N, of which a sixtieth acts on its own nodes.
  expectClose(tablesOf(readFileSync(`${cwd}/b.dat`, "utf8"))[0].rows, [0, 0, 40 - 40 / 60], 1e-6);
  expect(run("--out", "Beam.INP")).toMatchObject({ status: 2, stderr: expect.stringMatching(/overwrite/) });
});

test("a deck as people save it gives the same answer", async () => {
  const { report, dat } = await solveDeckFile(`${root}examples/cantilever.inp`, { onWarning });
  expectClose(report.largestDisplacement, TIP, 0.01);
  const changes = [
    (text) => text.toLowerCase(),
    (text) => text.replaceAll("\n", "\r\n"),
    (text) => text.replace(/^(\d.*\d)$/gm, "$1,"),
    (text) => text.replace(/^\*/gm, "\n** note\n*"),
    (text) => text.replace(/, (Elset|Material)=/gi, ",\n  $1 = "),
  ];
  await fc.assert(
    fc.asyncProperty(fc.subarray(changes), fc.constantFrom("utf8", "utf16le"), async (chosen, encoding) => {
      const text = chosen.reduce((all, change) => change(all), BEAM);
      expect((await solveDeck(Buffer.from(`\ufeff${text}`, encoding))).dat()).toBe(dat());
    }),
    { seed: 9, numRuns: 12 },
  );
  const [mesh, rest] = BEAM.split("*Nset");
  const included = await solveDeck(`*include, input=m.inp\n*Nset${rest}`, { readFile: () => Buffer.from(mesh) });
  expect(included.dat()).toBe(dat());
});

test("a deck with lines lost is solved or refused, and never crashes", async () => {
  const lines = BEAM.split("\n");
  const cut = fc.tuple(fc.integer({ min: 140, max: lines.length - 1 }), fc.nat(14));
  await fc.assert(
    fc.asyncProperty(fc.array(cut, { minLength: 1, maxLength: 2 }), async (cuts) => {
      const text = cuts.reduce((all, [at, kept]) => all.with(at, all[at].slice(0, kept)), lines).join("\n");
      const outcome = await solveDeck(text).then(
        (result) => result.dat(),
        (error) => error,
      );
      expect(typeof outcome === "string" || outcome instanceof RitzfemError, outcome.stack).toBe(true);
    }),
    { seed: 9, numRuns: 150 },
  );
});

test("an element that is inside out only at a node is kept, with a warning", async () => {
  const { warnings } = await solveDeck(BEAM.replace(/^(\d+), 190, 0, 0$/m, "$1, 195.5, 0, 0"));
  expect(warnings).toEqual([expect.stringMatching(/^deck:\d+: This element.* inside out at a node/)]);
});

test("all that is lacking is listed at once, with its lines", async () => {
  const deck = BEAM.replace("*Step", "*Step, nlgeom")
    .replace("*Density", "*Plastic")
    .replace("top, P,", "top, TRVEC,")
    .replace("C3D20", "S8R");
  const lineOf = (word) => deck.slice(0, deck.indexOf(word)).split("\n").length;
  const error = await solveDeck(deck).catch((each) => each);
  expect(error.message.split("\n  ").slice(1)).toEqual([
    `the element S8R: line ${lineOf("S8R")}`,
    `*PLASTIC: line ${lineOf("*Plastic")}`,
    `*STEP, NLGEOM: line ${lineOf("nlgeom")}`,
    `*DSLOAD of the kind "TRVEC": line ${lineOf("TRVEC")}`,
  ]);
});

test.each([
  ["Material=steel", "Material=iron", /:\d+: There is no material "iron"/],
  ["*Solid section, Elset=beam, Material=steel", "", /Element 1 has no \*SOLID SECTION/],
  ["210000, 0", "210000, 0.6", /:\d+: poisson must be/],
  ["wall, 1, 3", "wall, 1, 2", /can translate along z/],
  ["top, P, 0.01", "top, P, 0.01\n*Cload\n68, 5, 1", /no degree of freedom 5/],
  ["top, P, 0.01", "top, P, 0.01\n*Cload\n999, 1, 1", /no node 999/],
  ["*End step", "", /no \*END STEP/],
])("%s → %s is refused", async (from, to, message) => {
  await expect(solveDeck(BEAM.replace(from, to))).rejects.toThrow(message);
});

test("parts, instances and named supports, as Abaqus writes them", async () => {
  const { solution } = await solveDeck(`*Heading
*Preprint, echo=NO
*Part, name=Bar
*Node
1, 0., 0., 0.
2, 2., 0., 0.
*Element, type=T3D2
1, 1, 2
*Elset, elset=All
1,
*Solid Section, elset=All, material=Steel
0.5,
*End Part
*Assembly, name=Assembly
*Instance, name=Bar-1, part=Bar
0., 0., 1.
0., 0., 1., 0., 0., 2., 90.
*End Instance
*Nset, nset=Foot, instance=Bar-1
1,
*End Assembly
*Material, name=Steel
*Elastic
100., 0.3
*Expansion
0.01,
*Boundary
Foot, ENCASTRE
*Step, name=Pull, nlgeom=NO
*Static
1., 1., 1e-05, 1.
*Cload
Bar-1.2, 2, 5.
*Temperature
Bar-1.2, 4.
*Restart, write, frequency=0
*Output, field, variable=PRESELECT
*End Step`);
  expectClose(solution.field.nodeValues().slice(3), [0, (5 * 2) / 50 + 0.01 * 2 * 2, 0]);
});

test("local frames and reduced integration are open to any problem", () => {
  const axes = [
    [3, 4, 0],
    [-4, 3, 0],
  ];
  const { field } = solveElasticity({
    mesh: rotate(rectangle({ size: [5, 1], cells: [3, 2], shape: "quadrilateral" }), {
      angle: (180 * Math.atan2(4, 3)) / Math.PI,
    }),
    model: "plane-stress",
    order: 2,
    quadrature: [{ degree: 3 }],
    materials: [{ young: 10, poisson: 0 }],
    conditions: [
      { on: "xmin", axes, displacement: [1, 0] },
      { on: ["ymin", "ymax"], axes, displacement: { y: 0 } },
      { on: "xmax", axes, traction: [2, 0] },
    ],
  });
  expectClose(field.at([3, 4]), [1.2, 1.6], 1e-8);
});
