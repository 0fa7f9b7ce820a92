// The motion of a beam inside a cell. Its axis Y is the line of shear centres, which moves by w, while the sections turn by θ.
// With ' the derivative along the cell, a stretch ε and a shear angle s are by definition
//
//   w' = ε Y' − Y' × (θ − s).
//
// The cell's own unknowns are polynomials for θ, ε and s, and w is their integral. That must pass through the nodes, which
// decides the lowest terms of ε and of the bending in θ. So nothing locks at any slenderness or curvature, a beam with no
// shear strain is one without s and needs no penalty, and the matrix is definite.

import { sumOf } from "@ritzfem/analysis/internal";
import type { FieldOptions } from "@ritzfem/dof";
import { Form, builtInForm as form, sampled, valueAt } from "@ritzfem/forms/internal";
import { UNIT } from "../../solids/laws/law.ts";
import type { Pair } from "../sections/section.ts";
import {
  cross,
  derivativeOf,
  integralOf,
  productOf,
  type Series,
  type Shape,
  scaled,
  seriesOf,
  throughNodes,
  vectorAt,
  vectorOf,
  ZERO_VECTOR,
} from "./series.ts";

/** The field with the terms of θ and ε that the nodes leave open, and that with the terms of s. */
export const INTERIOR = "_beamInterior";
export const SHEAR = "_beamShear";

/** Legendre's polynomials, for the strains. */
const STRAIN_SHAPES: readonly Shape[] = [[1], [0, 1], [-0.5, 0, 1.5], [0, -1.5, 0, 2.5]];

export const STRAIN_DEGREE = STRAIN_SHAPES.length - 1;
export const CURVATURE_DEGREE = 4;

/** The degree of Gauss's rule for the stiffness. It is exact for a prismatic cell, with a point to spare for a taper. */
export const STIFFNESS_DEGREE = 11;
/** The same for the mass. It is exact for a prismatic cell. */
export const MASS_DEGREE = 15;

/** For each order, the shapes of θ that are zero at the nodes, up to the fifth degree. */
const BUBBLES: Readonly<Record<number, readonly Shape[]>> = {
  1: [[1], [0, 2], [-0.25, 0, 1.25], [0, -0.75, 0, 1.75]].map((shape) => productOf(shape, [1, 0, -1])),
  2: [
    [0, 0, 4],
    [0, 2],
    [0, -0.75, 0, 1.75],
  ].map((shape) => productOf(shape, [1, 0, -1])),
};

/** A section may jump at a node, so it is read this far inside the cell. */
export const INSET = 1e-10;

export const POSITION = form`[x, y, z]`;

const constantField = (components: number): FieldOptions => ({ family: "discontinuous", order: 0, components });

/** The unknowns inside a cell whose `u` has this order. */
export function interiorField(order: number): FieldOptions {
  return constantField(3 * (BUBBLES[order].length - order) + STRAIN_SHAPES.length);
}

export const SHEAR_FIELD = constantField(2 * STRAIN_SHAPES.length);

/** What shapes the cells of a model's beams. */
export interface Layout {
  /** That of `u` and `rotation`: 1 or 2. */
  readonly order: number;
  /** A vector in the plane of the local x and z, for a direction of x. */
  up(tangent: Form): Form;
  /** The shear centre from the line of the nodes, along the local y and z, unless that is zero everywhere. */
  readonly shift: Pair | undefined;
  /** The square of the length below which a cell yields in shear more than in bending. Without it there is no shear strain. */
  readonly shearReach: Form | undefined;
  /** For each end, how far a release lets it slide along and turn about the local axes. */
  readonly jumps: readonly { readonly slide?: Form; readonly turn?: Form }[];
  /** Whether a kernel has many loops over a cell, which should share what is the same in all. */
  readonly staged?: boolean;
}

/** A cell's axis. */
export interface Axis {
  /** From each node to the axis, if that is ever more than zero. */
  readonly arms: readonly Form[] | undefined;
  /** Y'. */
  readonly tangent: Series;
  /** The size of Y'. */
  readonly length: Form;
  /** The local x, y and z, as rows. */
  readonly axes: Form;
  /** The length of the axis per length of the cell. */
  readonly ratio: Form;
}

/** The motion of a node, and what releases add to it at the beam's end. */
export interface NodeMotion {
  readonly displacement: Form;
  readonly rotation: Form;
  readonly slide: Form | undefined;
  readonly turn: Form | undefined;
}

/** θ, ε and s. The terms of ε are numbers. */
export interface Deformation {
  readonly rotation: Series;
  readonly stretch: Series;
  readonly shear: Series;
}

export interface Motion {
  readonly nodes: readonly NodeMotion[];
  /** w, θ and θ'. */
  readonly displacement: Form;
  readonly rotation: Form;
  readonly curvature: Form;
  /** w' + Y' × θ. */
  readonly strain: Form;
}

/** A value that is the same all over a cell. A kernel finds it once, as one function of the unknowns, and so stays small. */
export const onceIn = (value: Form): Form => sampled(valueAt("line", [0.5]), value);

const unit = (vector: Form): Form => form`${vector} / norm(${vector})`;

export const plus = (a: Form, b: Form | undefined): Form => (b ? form`${a} + ${b}` : a);

/** The local axes as rows, for a tangent of any length. */
export function axesAlong(tangent: Form, up: Layout["up"]): Form {
  const x = unit(tangent);
  const y = unit(cross(up(x), x));
  return form`[${x}, ${y}, ${cross(x, y)}]`;
}

/** The values at the nodes, from the start of the cell to its end. */
export function atNodes(value: Form, order: number, inset = 0): Form[] {
  const places = order === 1 ? [inset, 1 - inset] : [inset, 0.5, 1 - inset];
  return places.map((place) => sampled(valueAt("line", [place]), value));
}

/** A vector of the section, along the global axes. */
export const inSection = ([y, z]: Pair, axes: Form): Form => form`${y} * ${axes}[1] + ${z} * ${axes}[2]`;

export function axisOf({ order, up, shift }: Layout): Axis {
  const ofCell = form`slope(${POSITION}, 0)`;
  const arms = shift && atNodes(inSection(shift, axesAlong(ofCell, up)), order, INSET);
  const tangent = derivativeOf(throughNodes(atNodes(POSITION, order).map((node, at) => plus(node, arms?.[at]))));
  const here = vectorOf(tangent);
  const length = form`norm(${here})`;
  return { arms, tangent, length, axes: axesAlong(here, up), ratio: form`2 * ${length} / norm(${ofCell})` };
}

export function nodeMotions({ order, jumps }: Layout, { axes }: Axis): NodeMotion[] {
  const rotations = atNodes(form`rotation`, order);
  const axesAtNodes = atNodes(axes, order, INSET);
  return atNodes(form`u`, order).map((displacement, node) => {
    const { slide, turn } = node === 0 ? jumps[0] : node === order ? jumps[1] : {};
    const global = (local: Form | undefined): Form | undefined => local && form`dot(${local}, ${axesAtNodes[node]})`;
    return { displacement, rotation: rotations[node], slide: global(slide), turn: global(turn) };
  });
}

/** The unknown of this name. */
export const fieldNamed = (name: string): Form => new Form({ text: name, holes: [], builtIn: true }, []);

/** Gives the components of a field one after another. */
function reader(name: string): () => Form {
  const field = fieldNamed(name);
  let next = 0;
  return () => form`${field}[${next++}]`;
}

/** Solves one or two equations whose coefficients are matrices, and whose unknowns are vectors. */
function solveBlocks(
  matrix: readonly (readonly Form[])[],
  right: readonly Form[],
  stage: (value: Form) => Form,
): Form[] {
  const inverse = stage(form`inv(${matrix[0][0]})`);
  const first = form`${inverse} * ${right[0]}`;
  if (right.length === 1) return [first];
  const coupling = stage(form`${inverse} * ${matrix[0][1]}`);
  const rest = stage(form`inv(${matrix[1][1]} - ${matrix[1][0]} * ${coupling})`);
  const second = form`${rest} * (${right[1]} - ${stage(matrix[1][0])} * ${first})`;
  return [form`${first} - ${coupling} * ${second}`, second];
}

/**
 * The gaps between one node and the next that some vectors p bridge, as matrices. With c the direction of the chord, each stretches the
 * cell by c · p in one of the lowest shapes. Of c × p, it bends the cell by the fraction `bent`, and shears it by the rest.
 */
function closureOf(tangent: Series, chord: Form, etas: readonly number[], bent?: Form): Form[][] {
  const spans = etas.slice(1);
  const order = spans.length;
  return spans.map((_, span) =>
    spans.map((_, mode) => {
      const over = (shape: Shape): Form => vectorAt(integralOf(scaled(tangent, shape), etas[span]), etas[span + 1]);
      const along = over(STRAIN_SHAPES[mode]);
      const bubble = over(BUBBLES[order][mode]);
      const across = bent ? form`${bent} * ${bubble} + (1 - ${bent}) * ${along}` : bubble;
      return form`outer(${along}, ${chord}) - outer(${chord}, ${across}) + dot(${across}, ${chord}) * ${UNIT}`;
    }),
  );
}

/** The change of w from a value of η to where `evaluate` takes a series. */
export function riseOf(
  { rotation, stretch, shear }: Deformation,
  tangent: Series,
  from: number,
  evaluate: (series: Series) => Form,
): Form {
  const reach = (shape: Shape): Form => evaluate(integralOf(scaled(tangent, shape), from));
  return sumOf([
    ...stretch.map(({ vector, shape }) => form`${vector} * ${reach(shape)}`),
    ...rotation.map(({ vector, shape }) => cross(vector, reach(shape))),
    ...shear.map(({ vector, shape }) => cross(reach(shape), vector)),
  ]);
}

/** What the rotations of the nodes and the cell's own unknowns give. */
function openDeformation(
  { order, shearReach }: Layout,
  { axes }: Axis,
  chord: Form,
  rotations: readonly Form[],
): Deformation {
  const interior = reader(INTERIOR);
  const shear = reader(SHEAR);
  const bubbles = BUBBLES[order];
  const turns = bubbles.map((_, k) => (k < order ? form`${interior()} * ${chord}` : form`${[0, 1, 2].map(interior)}`));
  const higher = STRAIN_SHAPES.slice(order);
  const middleAxes = onceIn(axes);
  const angles = shearReach ? STRAIN_SHAPES.map(() => inSection([shear(), shear()], middleAxes)) : [];
  return {
    rotation: [...throughNodes(rotations), ...seriesOf(turns, bubbles)],
    stretch: seriesOf(higher.map(interior), higher),
    shear: seriesOf(angles, STRAIN_SHAPES),
  };
}

/** The values of η at the nodes. */
export const etasOf = ({ order }: Layout): number[] => (order === 1 ? [-1, 1] : [-1, 0, 1]);

const directionOf = ({ tangent }: Axis): Form => unit(vectorAt(tangent, 0));

/** The lowest terms, which change w by some `gaps` from each node to the next. */
export function bridging(layout: Layout, axis: Axis, gaps: readonly Form[]): Deformation {
  const chord = directionOf(axis);
  // Any split gives the same motions. This one keeps the matrix of a stubby cell as soft as the cell, which saves digits.
  const { shearReach } = layout;
  const bent = shearReach && onceIn(form`1 / (1 + ${shearReach} / (2 * ${axis.length})^2)`);
  const stage = layout.staged ? onceIn : (value: Form): Form => value;
  const bridges = solveBlocks(closureOf(axis.tangent, chord, etasOf(layout), bent), gaps, stage).map(stage);
  const turns = bridges.map((bridge) => cross(chord, bridge));
  const bending = bent ? turns.map((turn) => form`${bent} * ${turn}`) : turns;
  const shearing = bent ? turns.map((turn) => form`(${bent} - 1) * ${turn}`) : [];
  const stretching = bridges.map((bridge) => form`dot(${chord}, ${bridge})`);
  return {
    rotation: seriesOf(bending, BUBBLES[layout.order]),
    stretch: seriesOf(stretching, STRAIN_SHAPES),
    shear: seriesOf(shearing, STRAIN_SHAPES),
  };
}

/** That in which θ has some values at the nodes, and w rises by some vectors from each to the next. */
export function deformationOf(
  layout: Layout,
  axis: Axis,
  rotations: readonly Form[],
  rises: readonly Form[],
): Deformation {
  const etas = etasOf(layout);
  const open = openDeformation(layout, axis, directionOf(axis), rotations);
  const gaps = rises.map(
    (rise, span) =>
      form`${rise} - ${riseOf(open, axis.tangent, etas[span], (series) => vectorAt(series, etas[span + 1]))}`,
  );
  const bridge = bridging(layout, axis, gaps);
  return {
    rotation: [...open.rotation, ...bridge.rotation],
    stretch: [...open.stretch, ...bridge.stretch],
    shear: [...open.shear, ...bridge.shear],
  };
}

/** ε Y' + Y' × s. */
export function strainOf({ stretch, shear }: Deformation, { tangent }: Axis): Form {
  const along = vectorOf(tangent);
  return form`${vectorOf(stretch)} * ${along} + ${cross(along, vectorOf(shear))}`;
}

export function motionOf(layout: Layout, axis: Axis): Motion {
  const { tangent, arms } = axis;
  const nodes = nodeMotions(layout, axis);
  const rotations = nodes.map(({ rotation, turn }) => plus(rotation, turn));
  const shifts = nodes.map(({ slide }, node) => plus(arms ? cross(rotations[node], arms[node]) : ZERO_VECTOR, slide));
  const rises = nodes
    .slice(1)
    .map(
      ({ displacement }, span) =>
        form`(${displacement} - ${nodes[span].displacement}) + (${shifts[span + 1]} - ${shifts[span]})`,
    );
  const whole = deformationOf(layout, axis, rotations, rises);
  return {
    nodes,
    displacement: form`${nodes[0].displacement} + ${shifts[0]} + ${riseOf(whole, tangent, -1, vectorOf)}`,
    rotation: vectorOf(whole.rotation),
    curvature: vectorOf(derivativeOf(whole.rotation)),
    strain: strainOf(whole, axis),
  };
}
