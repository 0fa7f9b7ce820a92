// Sets and surfaces that repeat a member or list what is not defined, against CalculiX itself.
import { parseMesh } from "@ritzfem/formats";
import { expect, test } from "vitest";
import { runCalculix, tablesOf, worstOf } from "../../../test/calculix.ts";
import { expectClose } from "../../../test/compare.ts";
import { needCalculix, scratchFolder } from "../../../test/references.ts";
import { solveDeck } from "../src/index.ts";

/** Two bricks, one on the other. The numbers 9 and 10 are no nodes, and 2 is no element. */
const MESH = `*NODE,NSET=ALL
1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n11,0,0,2\n12,1,0,2\n13,1,1,2\n14,0,1,2
*ELEMENT,TYPE=C3D8,ELSET=BODY
1,1,2,3,4,5,6,7,8\n3,5,6,7,8,11,12,13,14
*NSET,NSET=FOOT
1,2,3,4
*NSET,NSET=TIP
13,7
`;
const SECTION = "*SOLID SECTION,ELSET=BODY,MATERIAL=M\n";
const MATERIAL = "*MATERIAL,NAME=M\n*ELASTIC\n1000.,0.3\n*DENSITY\n2.\n*CONDUCTIVITY\n2.\n*EXPANSION\n1e-3\n";

function deckOf(sets, loads) {
  const isHeat = /FLUX|FILM|RADIATE/.test(loads);
  return `${MESH}${sets}\n${MATERIAL}${SECTION}*PHYSICAL CONSTANTS,ABSOLUTE ZERO=-273.15,STEFAN BOLTZMANN=5.669E-9
*INITIAL CONDITIONS,TYPE=TEMPERATURE\nALL,0.
*BOUNDARY\nFOOT,1,3\nFOOT,11,11
*STEP\n${isHeat ? "*HEAT TRANSFER,STEADY STATE" : "*STATIC"}\n${loads}
*NODE PRINT,NSET=TIP\n${isHeat ? "NT" : "U"}
*END STEP\n`;
}

const solved = (deck) => solveDeck(deck, { onWarning() {} });
const nodes = (rows) => `*NSET,NSET=A\n${rows}`;
const elements = (rows) => `*ELSET,ELSET=A\n${rows}`;
const FORCE = "*CLOAD\nA,3,1.";
const REPEATS = /^deck:2\d: The set \w+ lists .* more than once.* once for each listing/;

test.for([
  [nodes("13,14,14"), FORCE, /^deck:22: The set A lists node 14 more than once/],
  [nodes("14,13\n*NSET,NSET=A,GENERATE\n13,14"), FORCE, /^deck:24: .* and repeats 1 more/],
  [`*NSET,NSET=B\n13,13\n${nodes("B,TIP,B")}`, FORCE, REPEATS],
  ["*NSET,NSET=ALL\n13", "*CLOAD\nALL,3,1.", REPEATS],
  [nodes("13,14,14"), "*CFLUX\nA,11,1.", REPEATS],
  [elements("3,3"), "*DLOAD\nA,P2,1.", REPEATS],
  [elements("3,1,3"), "*DFLUX\nA,S3,1.\nA,BF,2.", REPEATS],
  ["*SURFACE,NAME=F\n3,S2\nBODY,S3\n3,S3", "*DSLOAD\nF,P,1.", REPEATS],
  [elements("3,3\n*SURFACE,NAME=F\nA,S2"), "*DFLUX\nF,S,1.", REPEATS],
  [nodes("13,14,14"), "*BOUNDARY\nA,3,3,0.1\n*TEMPERATURE\nA,10."],
  [elements("3,3"), "*DLOAD\nA,GRAV,1.,0.,0.,1.\nA,CENTRIF,1.,0.,0.,0.,1.,0.,0."],
  [elements("3,3"), "*FILM\nA,F2,10.,1.\n3,F2,10.,1.\n*RADIATE\nA,R3,100.,0.5"],
  ["", "*FILM\n3,F2,10.,1.\n3,F2,20.,3.", /a film twice/],
  ["", "*RADIATE\n3,R2,100.,0.4\n3,R2,100.,0.2", /radiation twice/],
  [nodes("13,88"), FORCE, /^deck:22: The set A lists node 88, which is not defined/],
  [nodes("13,9,10"), "*BOUNDARY\nA,3,3,0.1", /node 9, which is not defined.* 1 more/],
  [`*NSET,NSET=B\n88\n${nodes("13,B")}`, FORCE, /^deck:22: The set A lists node 88/],
  ["*NSET,NSET=A,GENERATE\n13,20", FORCE, /range up to node 20/],
  ["*NSET,NSET=A,GENERATE\n7,13\n*NSET,NSET=B,GENERATE\n5,9", `${FORCE}\nB,1,1.`],
  [elements("3,9"), "*DLOAD\nA,GRAV,1.,0.,0.,1.", /element 9, which is not defined/],
  ["*SURFACE,NAME=F\n3,S2\n9,S2", "*DSLOAD\nF,P,1.", /^deck:23: The set F lists element 9/],
  ["*ELSET,ELSET=A,GENERATE\n1,3\n*SURFACE,NAME=F\nA,S3", "*DSLOAD\nF,P,1."],
  ["*NSET,NSET=A", `${FORCE}\n13,1,1.`, /The set A is empty/],
])("%j under %j", async ([sets, loads, warning], context) => {
  const deck = deckOf(sets, loads);
  const { dat, warnings } = await solved(deck);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  needCalculix(context);
  expect(worstOf(dat(), runCalculix(scratchFolder(), deck)).error).toBeLessThan(1e-5);
});

test("a total counts each node once, and says so", async () => {
  const { dat, warnings } = await solved(
    deckOf(nodes("FOOT,4"), "*CLOAD\n13,3,1.\n*NODE PRINT,NSET=A,TOTALS=ONLY\nRF"),
  );
  expectClose(tablesOf(dat())[0].rows, [0, 0, -1], 1e-6);
  expect(warnings).toEqual([expect.stringMatching(/node 4 more than once. Its total/)]);
});

test("in a deck with parts a member counts once, and one that is not defined is named", async () => {
  const inParts = (members, load) =>
    solved(`*PART,NAME=P\n${MESH}${nodes(members)}\n${SECTION}*END PART
*INSTANCE,NAME=I,PART=P\n*END INSTANCE\n*NSET,NSET=B\nI.A,I.13\n${MATERIAL}*BOUNDARY\nI.FOOT,1,3
*STEP\n*STATIC\n*CLOAD\n${load},3,1.\n*END STEP`);
  const { report, warnings } = await inParts("13,14,14,88", "B");
  expectClose(report.largestDisplacement, (await solved(deckOf(nodes("13,14"), FORCE))).report.largestDisplacement);
  expect(warnings).toEqual([expect.stringMatching(/^deck:23: The set B lists node 88/)]);
  await expect(inParts("13", "I.88")).rejects.toThrow("There is no node I.88");
});

test("an equation pairs the nodes of an UNSORTED set as they are listed", async () => {
  const tipOf = async (equations) => (await solved(deckOf(equations, "*CLOAD\n13,3,1."))).dat();
  const bySets = (order) => `${nodes("11,12")}\n*NSET,NSET=B${order}\n14,13\n*EQUATION\n2\nA,3,1.,B,3,-1.`;
  const byNodes = (first, second) => `*EQUATION\n2\n11,3,1.,${first},3,-1.\n2\n12,3,1.,${second},3,-1.`;
  expect(await tipOf(bySets(",UNSORTED"))).toBe(await tipOf(byNodes(14, 13)));
  expect(await tipOf(bySets(""))).toBe(await tipOf(byNodes(13, 14)));
});

test("a range that runs backwards is refused, and a mesh names the members that are not defined", async () => {
  await expect(solved(deckOf("*NSET,NSET=A,GENERATE\n14,11", FORCE))).rejects.toThrow(/deck:22: .* backwards/);
  const sets = `${nodes("13,88")}\n${elements("3,2")}\n*NSET,NSET=B,GENERATE\n1,20\n`;
  expect(parseMesh(MESH + sets).warnings.join()).toMatch(
    /^The set A lists node 88, [^.]*\.,The set A lists element 2,/,
  );
});
