// Holds the motions of nodes that nothing resists and that move nothing: the rotation of a joint where every beam is hinged,
// and the sideways motion of the middle node of a bar. One that a load or a connection acts on is left as it is.

import type { Formulation } from "@ritzfem/analysis/internal";
import { valuesInCells } from "@ritzfem/assembly/internal";
import { elementOn } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import { holds } from "@ritzfem/mesh/internal";
import type { Row } from "../../interactions/connectors/ends.ts";
import { added, type JetVector, dotOf as jetDotOf, scaledBy, unitOf } from "../../interactions/finite/jet.ts";
import { finiteLinksOf } from "../../interactions/finite/links.ts";
import { both, type Moving, sumsOf, type Tangent } from "../../interactions/finite/moving.ts";
import { chordOf, complementOf, difference, dotOf, isStraight } from "./geometry.ts";
import { INSET } from "./motion.ts";
import { isFree, type Releases, TORSION } from "./releases.ts";

const AXES = [0, 1, 2];
/** A load along a direction counts if it is more than this fraction of that on the node. */
const LOADED = 1e-9;

/** The cells of beams, and their local axes as rows. */
export interface OrientedCells {
  readonly cells: Int32Array;
  readonly axes: Form;
}

/** For some nodes, the cells around them that a field lives on. */
function cellsAround({ space }: Formulation, name: string, nodes: Iterable<number>): Map<number, number[]> {
  const field = space.field(name);
  const around = new Map(Array.from(nodes, (node): [number, number[]] => [node, []]));
  for (const [at, { count, firstCell }] of space.mesh.blocks.entries()) {
    const { nodes: all, stride, basis } = field.blocks[at];
    for (let cell = 0; cell < count; cell++)
      for (let k = 0; k < basis.nodeCount && field.support?.[firstCell + cell] !== 0; k++)
        around.get(all[cell * stride + k])?.push(firstCell + cell);
  }
  return around;
}

/** What else acts on the nodes of a field. */
class Surroundings {
  private readonly model: Formulation;
  private readonly firstDof: Int32Array;
  private readonly joined: Set<number>;
  /** The directions that supports along skew axes hold, by the first DOF of their node. */
  private readonly skew = new Map<number, number[][]>();

  constructor(model: Formulation, name: string) {
    this.model = model;
    this.firstDof = model.space.field(name).firstDof;
    this.joined = new Set(model.elements.flatMap(({ dofs }) => Array.from(dofs)));
    const firsts = new Set(this.firstDof);
    for (const { terms } of model.supports.constraints.equations) {
      const first = AXES.map((k) => terms[0][0] - k).find((dof) => dof >= 0 && firsts.has(dof)) ?? -3;
      if (terms.every(([dof]) => dof >= first && dof < first + 3)) {
        const direction = AXES.map((k) => terms.find(([dof]) => dof === first + k)?.[1] ?? 0);
        this.skew.set(first, [...(this.skew.get(first) ?? []), direction]);
      } else for (const [dof] of terms) this.joined.add(dof);
    }
  }

  dofsOf(node: number): number[] {
    return AXES.map((k) => this.firstDof[node] + k);
  }

  /** The directions in which a support or a connection acts on a node. */
  directionsAt(node: number): number[][] {
    const { values } = this.model.supports.constraints;
    const dofs = this.dofsOf(node);
    const taken = AXES.filter((k) => !Number.isNaN(values[dofs[k]]) || this.joined.has(dofs[k]));
    return [...taken.map((axis) => AXES.map((k) => Number(k === axis))), ...(this.skew.get(dofs[0]) ?? [])];
  }
}

/** The point loads at some moments. Those are irrational fractions of the run, so that a periodic load does not vanish at all. */
function sampledLoads({ supports, problem }: Formulation): Float64Array[] {
  const end = problem.analysis?.time?.end ?? 1;
  const moments = [0, Math.SQRT2 - 1, Math.SQRT1_2, 1].map((fraction) => fraction * end);
  const imaginary = supports.complex ? supports.loadsAt(0, "imag") : undefined;
  return [...new Set([...moments.map((time) => supports.loadsAt(time)), imaginary])].flatMap((loads) =>
    loads ? [loads] : [],
  );
}

/** The terms of an equation, the largest first, without those that are only rounding. */
function termsOf(dofs: readonly number[], coefficients: readonly number[]): [number, number][] {
  const terms = dofs.map((dof, k): [number, number] => [dof, coefficients[k]]);
  return terms.filter(([, each]) => Math.abs(each) > 1e-12).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
}

/** Gives the local axes at either end of some cells. */
function axesAtEnds(
  model: Formulation,
  beams: readonly OrientedCells[],
  wanted: ReadonlySet<number>,
): Map<number, number[][][]> {
  const found = new Map<number, number[][][]>();
  for (const { cells, axes } of beams) {
    const own = cells.filter((cell) => wanted.has(cell));
    const values = valuesInCells(
      model.space.mesh,
      asForm(axes, { t: 0 }),
      own,
      { points: [INSET, 1 - INSET], weights: [1, 1] },
      true,
    );
    const rowsFrom = (first: number): number[][] => AXES.map((row) => AXES.map((k) => values[first + 3 * row + k]));
    for (const [at, cell] of own.entries()) found.set(cell, [rowsFrom(18 * at), rowsFrom(18 * at + 9)]);
  }
  return found;
}

export function holdReleasedJoints(model: Formulation, releases: Releases, beams: readonly OrientedCells[]): void {
  if (releases.size === 0) return;
  const { mesh } = model.space;
  const nodes = new Set([...releases.keys()].flatMap((cell) => Array.from(mesh.cellNodes(cell)).slice(0, 2)));
  const axes = axesAtEnds(model, beams, new Set(releases.keys()));
  const loads = sampledLoads(model);
  for (const [name, firstForce] of Object.entries({ u: 0, rotation: TORSION })) {
    const surroundings = new Surroundings(model, name);
    /** The directions in which a cell resists the motion of one of its nodes, or undefined for all. */
    const resisted = (cell: number, node: number): number[][] | undefined => {
      const bits = releases.get(cell);
      const end = mesh.cellNodes(cell).indexOf(node);
      if (bits === undefined || end > 1) return undefined;
      const isSlack = (force: number): boolean =>
        isFree(bits, end, force) || (force === TORSION && isFree(bits, 1 - end, force) && isStraight(mesh, cell));
      return (axes.get(cell) as number[][][])[end].filter((_, k) => !isSlack(firstForce + k));
    };
    for (const [node, cells] of cellsAround(model, name, nodes)) {
      const directions = cells.map((cell) => resisted(cell, node));
      if (directions.includes(undefined)) continue;
      const dofs = surroundings.dofsOf(node);
      const applied = loads.map((vector) => dofs.map((dof) => vector[dof]));
      for (const loose of complementOf([...(directions as number[][][]).flat(), ...surroundings.directionsAt(node)]))
        if (applied.every((load) => Math.abs(dotOf(load, loose)) <= LOADED * Math.hypot(...load)))
          model.equate(termsOf(dofs, loose), { holds: true });
    }
  }
}

/** How far a middle node is off its chord as that turns, along as many directions across it as are `loose` at first. */
function bowAcross(chord: Tangent, bow: readonly Row[], loose: readonly number[][]): Moving<JetVector> {
  const held = complementOf([chord.initial, ...loose]);
  return both(sumsOf(bow), sumsOf(chord.change), (shift, change) => {
    const line = unitOf(added(change, chord.initial));
    const across = added(shift, scaledBy(line, jetDotOf(shift, line)), -1);
    // Any directions serve, as all of that part is to vanish.
    const directions = complementOf([line.map(({ value }) => value), ...held]);
    return loose.map((_, at) => jetDotOf(across, directions[at]));
  });
}

/** Some terms, of which the first is the largest among some DOFs. */
function largestFirst(terms: Row, dofs: readonly number[]): Row {
  const sizeOf = ([dof, weight]: Row[number]): number => (dofs.includes(dof) ? Math.abs(weight) : 0);
  return terms.toSorted((a, b) => sizeOf(b) - sizeOf(a));
}

/** Keeps the middle node of each straight bar on the line between its ends, unless other cells hold it. */
export function straightenBars(model: Formulation, bars: Int32Array): void {
  const { space } = model;
  const { mesh } = space;
  const field = space.field("u");
  if (field.order === 1) return;
  const nodesOf = (cell: number): Int32Array => elementOn(space, field, cell).nodes;
  const middles = Array.from(bars, (cell) => nodesOf(cell)[2]);
  const surroundings = new Surroundings(model, "u");
  const finite = finiteLinksOf(model);
  const position = (node: number): number[] => AXES.map((k) => space.position(node)[k] ?? 0);
  for (const [middle, cells] of cellsAround(model, "u", middles)) {
    if (!cells.every((cell) => holds(bars, cell) && nodesOf(cell)[2] === middle && isStraight(mesh, cell))) continue;
    const [start, end] = nodesOf(cells[0]);
    const chord = chordOf(mesh, cells[0]);
    const fraction = dotOf(difference(position(middle), position(start)), chord) / dotOf(chord, chord);
    const loose = complementOf([chord, ...surroundings.directionsAt(middle)]);
    if (finite && loose.length > 0) {
      const sumOf = (nodes: readonly number[], shares: readonly number[]): Row[] =>
        AXES.map((axis) => nodes.map((node, at) => [surroundings.dofsOf(node)[axis], shares[at]]));
      const bow = sumOf([middle, start, end], [1, fraction - 1, -fraction]);
      const offLine = bowAcross({ initial: chord, change: sumOf([end, start], [1, -1]) }, bow, loose);
      for (const terms of finite.changesOf(offLine)) model.equate(largestFirst(terms, surroundings.dofsOf(middle)));
      continue;
    }
    for (const across of loose) {
      const termsAt = (node: number, share: number): [number, number][] =>
        termsOf(
          surroundings.dofsOf(node),
          across.map((each) => share * each),
        );
      model.equate([...termsAt(middle, 1), ...termsAt(start, fraction - 1), ...termsAt(end, -fraction)]);
    }
  }
}
