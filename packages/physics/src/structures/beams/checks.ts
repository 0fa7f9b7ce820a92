// What a cell of a beam cannot represent, and results that are beyond the linear theory.

import type { Located } from "@ritzfem/analysis";
import { type Formulation, fail, rounded, type Vector3, within } from "@ritzfem/analysis/internal";
import { cellSampler, inspect, valuesInCells } from "@ritzfem/assembly/internal";
import { attempt, describePoint } from "@ritzfem/base";
import { probe } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form, freeNames } from "@ritzfem/forms/internal";
import { quadrature } from "@ritzfem/mesh";
import { cross, holds } from "@ritzfem/mesh/internal";
import { isBolt, isRemotePoint, type Spring } from "../../interactions/connectors/items.ts";
import { cellsIn } from "../assignment.ts";
import type { StructureProblem } from "../problem.ts";
import { SHAPELESS } from "../sections/numbers.ts";
import { chordOf, difference, dotOf, NODE_REACH } from "./geometry.ts";
import type { BeamPart, BeamProperties, Part } from "./properties.ts";

/** A cell is cut into this many pieces to see what its quadrature misses, and more than this fraction is warned of. */
const PIECES = 16;
const MISSED = 5e-3;
/** With nodes further apart than this share of a span, forces at them miss its deflection under an even load by over 1%. */
const LONGEST_SHARE = 0.11;
const LARGEST_ROTATION = 0.3;
const LARGEST_STRAIN = 0.05;
/** At large displacement, the angle between the ends of a cell up to which it is accurate. */
const LARGEST_BEND = 2;
/** With more half waves in a cell, a frequency may be off by over 1%. */
const MOST_HALF_WAVES = 2.6;

interface Peak {
  readonly size: number;
  readonly cell: number;
}

function interactionsOf({ interactions }: StructureProblem): object[] {
  return Array.isArray(interactions) ? interactions.filter((item) => typeof item === "object" && item !== null) : [];
}

/** The points of the mesh that a spring or a mass is given at. */
function lumpedPointsOf(item: object): Located["at"][] {
  if (isBolt(item) || isRemotePoint(item)) return [];
  const { at, between } = item as Spring;
  const isPoint = (end: unknown): boolean => Array.isArray(end) && end.every((entry) => typeof entry === "number");
  return [at, ...(Array.isArray(between) ? between.filter(isPoint) : [])];
}

/** A distributed coupling loads the nodes alone, so it misses the bending between them. */
export function warnOfCoarseCouplings(model: Formulation, problem: StructureProblem, beams: Int32Array): void {
  const { mesh } = model.space;
  for (const item of interactionsOf(problem).filter(isRemotePoint)) {
    const { distributed } = item;
    const cells = (distributed !== undefined && attempt(() => mesh.region(distributed).cells)) || new Int32Array();
    if (cells.some((cell) => mesh.cellDimension(cell) > 1)) continue;
    const lengths = Array.from(cells, (cell) => Math.hypot(...chordOf(mesh, cell)));
    const longest = lengths.reduce((most, each, at) => (holds(beams, cells[at]) ? Math.max(most, each) : most), 0);
    const share = longest / model.space.field("u").order / lengths.reduce((sum, each) => sum + each, 0);
    if (share > LONGEST_SHARE)
      model.warnings.add(
        `"distributed" acts on beams at their nodes alone, and two of those are ${rounded(100 * share, 2)}% of the group's length apart, so it misses the bending between them. Give the beams more cells, or a load as "totalForce".`,
        item,
      );
  }
}

/** The forces in a member jump at a point load or a support, and inside a cell they cannot. */
export function checkPoints(model: Formulation, problem: StructureProblem, lines: Int32Array): void {
  const { mesh } = model.space;
  const { order } = model.space.field("u");
  const terms = (problem.constraints ?? []).flatMap(({ equation = [] }) => equation);
  const located = ([...(problem.conditions ?? []), ...terms] as Located[]).map((item) => ({
    item,
    at: item.at,
    advice: ", or use the physics frame",
  }));
  const lumped = interactionsOf(problem).flatMap((item) =>
    lumpedPointsOf(item).map((at) => ({ item, at, advice: "" })),
  );
  for (const { item, at, advice } of [...located, ...lumped]) {
    const hits = at === undefined ? [] : (attempt(() => probe(mesh, at)) ?? []);
    if (hits.length === 0 || !hits.every(({ cell }) => holds(lines, cell))) continue;
    const isNear = (place: number): boolean =>
      hits.some(({ reference }) => Math.abs(reference[0] - place) < NODE_REACH);
    if (isNear(0) || isNear(1)) continue;
    const place = `The point ${describePoint([at].flat() as number[])}`;
    const cell = `cell ${mesh.cellNumber(hits[0].cell)} of ${mesh.name}`;
    if (order === 2 && isNear(0.5))
      model.warnings.add(
        `${place} is the middle node of ${cell}, in which the section forces cannot jump, so they are smoothed. Let two cells meet there.`,
        item,
      );
    else
      within(item, () =>
        fail(`${place} is inside ${cell}, where the section forces cannot jump. Let two cells meet there${advice}.`),
      );
  }
}

/** Warns if a quantity jumps or changes so fast inside a cell that Gauss's rule of a degree misses its integral. */
export function warnIfRough(
  model: Formulation,
  value: Form,
  cells: Int32Array,
  degree: number,
  name: string,
  item?: object,
): void {
  const { mesh } = model.space;
  const { constant, unknown } = inspect(mesh, value, model.space);
  if (constant || unknown) return;
  const { points, weights } = quadrature("line", degree);
  const pieces = Array.from({ length: PIECES }, (_, piece) => piece);
  const fine = {
    points: pieces.flatMap((piece) => Array.from(points, (point) => (piece + point) / PIECES)),
    weights: pieces.flatMap(() => Array.from(weights, (weight) => weight / PIECES)),
  };
  const size = asForm(form`dot(${value}, conj(${value}))`, {
    t: (model.problem.analysis?.time?.end ?? Math.SQRT2) * Math.SQRT1_2,
  });
  const sample = cellSampler(mesh, form`real(${size}) * [1, reference[0]]`, false);
  const exact = sample(cells, fine);
  const errors = sample(cells, { points, weights }).map((each, at) => Math.abs(each - exact[at]));
  const worst = errors.reduce((best, error, at) => (error > errors[best] ? at : best), 0);
  const largest = exact.reduce((a, b) => Math.max(a, b), 0);
  if (errors[worst] > MISSED * largest)
    model.warnings.add(
      `${name} jumps or changes fast inside cell ${mesh.cellNumber(cells[worst >> 1])} of ${mesh.name}, which misses about ${rounded((50 * errors[worst]) / largest, 1)}% of it. Let two cells meet there.`,
      item,
    );
}

/** Warns if the stresses in a section are asked for, and nothing tells how far its fibres are from the centroid. */
export function warnOfShapeless(
  model: Formulation,
  problem: StructureProblem,
  parts: readonly BeamPart[],
  names: readonly string[],
): void {
  const shapeless = parts.find(({ section }) => section.kind === SHAPELESS);
  const used = shapeless && freeNames([problem.report, problem.outputs], problem.parameters, ["on"]);
  const name = names.find((each) => used?.has(each));
  if (name)
    model.warnings.add(
      `In a section that is given by numbers, "${name}" leaves out the stress of bending. Give the section its "points", or a shape.`,
      shapeless?.material,
    );
}

/** The largest rotation of a node or a chord, and the largest stretch of a chord, each with its cell. */
function largestMotions({ space }: Formulation, values: Float64Array, cells: Int32Array): Peak[] {
  const { mesh } = space;
  const peaks = [0, 1].map(() => ({ size: 0, cell: cells[0] }));
  const vectorAt = (name: string, node: number): number[] => {
    const first = space.fields.find((field) => field.name === name)?.firstDof[node] ?? -1;
    return first < 0 ? [0, 0, 0] : Array.from(values.subarray(first, first + 3));
  };
  for (const cell of cells) {
    const [start, end] = mesh.cellNodes(cell);
    const chord = chordOf(mesh, cell);
    const change = difference(vectorAt("u", end), vectorAt("u", start)).map((each) => each / dotOf(chord, chord));
    const turns = [vectorAt("rotation", start), vectorAt("rotation", end), cross(chord, change)];
    const sizes = [Math.max(...turns.map((turn) => Math.hypot(...turn))), Math.abs(dotOf(chord, change))];
    for (const [k, size] of sizes.entries()) if (size > peaks[k].size) peaks[k] = { size, cell };
  }
  return peaks;
}

/** A mode has no size, and a model whose modulus is 1 is taken to have no units. Of a run, the largest frame is looked at. */
export function checkLinearity(model: Formulation, parts: readonly Part[]): void {
  if (model.traits.largeDisplacement || parts.some(({ material }) => material.young === 1)) return;
  const { mesh } = model.space;
  model.finalChecks.push((solution) => {
    if (solution.imag || solution.state.about) return;
    const states = [solution, ...solution.frames].map(({ state }) => state.values);
    const sizes = states.map((values) => solution.context.equations.largest(values));
    const [turn, stretch] = largestMotions(model, states[sizes.indexOf(Math.max(...sizes))], cellsIn(parts));
    const warn = (excess: string, { cell }: Peak): void =>
      model.warnings.add(
        `${excess} in cell ${mesh.cellNumber(cell)} of ${mesh.name}, which is too much for the linear theory. Check the loads and the units, or give "largeDisplacement: true".`,
      );
    if (turn.size > LARGEST_ROTATION) warn(`A member turns by ${rounded(turn.size)} rad`, turn);
    else if (stretch.size > LARGEST_STRAIN)
      warn(`A member has an axial strain of ${rounded(100 * stretch.size)}%`, stretch);
  });
}

/** At large displacement, a cell takes the shorter way from the rotation of one end to that of the other. */
export function checkBends(model: Formulation, cells: Int32Array): void {
  const { mesh } = model.space;
  const { firstDof } = model.space.field("rotation");
  const rotations = model.finiteRotations();
  const note = model.remember("bends", { warned: false });
  model.stepChecks.push(({ state: { values, advanced, about } }) => {
    if (about) return;
    rotations.load({ values, history: advanced });
    const bendOf = (cell: number): number => {
      const firsts = Array.from(mesh.cellNodes(cell), (node) => firstDof[node]);
      const [start, end] = firsts.map((first): Vector3 => [values[first], values[first + 1], values[first + 2]]);
      // About a fixed axis, the DOFs tell the angle however large it is.
      if (Math.hypot(...cross(start, end)) < 1e-6) return Math.hypot(...difference(end, start));
      const cosine = dotOf(rotations.rotationAt(firsts[0], start), rotations.rotationAt(firsts[1], end));
      return 2 * Math.acos(Math.min(1, Math.abs(cosine)));
    };
    for (const cell of cells) {
      const bend = bendOf(cell);
      if (bend <= LARGEST_BEND) continue;
      const text = `Cell ${mesh.cellNumber(cell)} of ${mesh.name} bends or twists by ${rounded(bend)} rad, which is too much for one cell of a beam. Give the member more cells.`;
      if (bend >= Math.PI) fail(text);
      if (!note.warned) model.warnings.add(text);
      note.warned = true;
    }
  });
}

/** Warns if a cell is too long for the waves of bending, twisting or stretching at the highest frequency of some modes. */
export function checkWaves(model: Formulation, properties: BeamProperties, cells: Int32Array): void {
  const { mesh } = model.space;
  const { young, shearModulus, profile } = properties;
  const { area, inertia, torsion } = profile;
  model.finalChecks.push(({ frequencies, names }) => {
    if (!frequencies?.length) return;
    const highest = Math.max(...frequencies);
    const inertial = form`${(2 * Math.PI * highest) ** 2} * ${properties.density()}`;
    const bending = form`sqrt(${inertial} * ${area} / (${young} * min(${inertia[0]}, ${inertia[1]})))`;
    const others = form`${inertial} * max(1 / ${young}, (${inertia[0]} + ${inertia[1]}) / (${shearModulus} * ${torsion}))`;
    const halfWaves = asForm(form`cellSize * sqrt(max(${bending}, ${others})) / pi`, { t: 0, ...names });
    const counts = valuesInCells(mesh, halfWaves, cells, { points: [0.5], weights: [1] }, true);
    const worst = counts.reduce((best, count, at) => (count > counts[best] ? at : best), 0);
    if (counts[worst] > MOST_HALF_WAVES)
      model.warnings.add(
        `At the frequency ${rounded(highest)}, cell ${mesh.cellNumber(cells[worst])} of ${mesh.name} spans ${rounded(counts[worst], 2)} half waves, and a beam holds about 2. The highest modes may be too high or missing. Give the member more cells.`,
        model.problem.analysis,
      );
  });
}
