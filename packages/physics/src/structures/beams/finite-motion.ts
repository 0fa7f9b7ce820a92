// The motion of a beam at large displacement. A frame turns with the middle of each cell, and within it the sections turn by the
// rotation vector θ, whose matrix is R. With γ the stretch and the shear along the section's own axes, the rod of Simo and
// Reissner has
//
//   w' = R (Y' + γ) − Y',     κ = T(θ)ᵀ θ'.
//
// θ and γ are the polynomials of small displacement, and stay exact strains. What w' has beyond its linear part leaves gaps at
// the nodes, which their lowest terms bridge in turn. So nothing locks here either.

import { ROTATION_SERIES, sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { compound, NODAL_TURN, seriesAt, swingOf, type Turn, turnBy } from "../rotations.ts";
import {
  type Axis,
  atNodes,
  bridging,
  type Deformation,
  deformationOf,
  etasOf,
  type Layout,
  MASS_DEGREE,
  type Motion,
  type NodeMotion,
  nodeMotions,
  onceIn,
  POSITION,
  plus,
  riseOf,
  STIFFNESS_DEGREE,
  strainOf,
} from "./motion.ts";
import { cross, fitted, integrated, throughNodes, vectorOf, ZERO_VECTOR } from "./series.ts";

/** With so many terms, the series of a rotation within a cell are right to 1e-9 up to a radian. */
const LOCAL_TERMS = 6;
/** 4 atan(x) / x as a polynomial in x², for x = tan(a / 4). */
const ANGLE_SERIES = Array.from({ length: 8 }, (_, k) => (4 * (-1) ** k) / (2 * k + 1));

/** The axis at a node. */
export interface End {
  /** Its first place. */
  readonly place: Form;
  /** The displacement of the node, and its own beyond that. */
  readonly displacement: Form;
  readonly shift: Form;
  /** Its rotation, as the four numbers of a quaternion. */
  readonly turn: Form;
}

/** Its `rotation` is a rotation vector that is continuous with those of the nodes. */
export interface FiniteMotion extends Motion {
  /** The whole rotation of a section. */
  readonly turn: Turn;
  readonly ends: readonly End[];
  /** The displacement of the point of a section from which an arm leads to the axis. */
  displacementBefore(arm: Form | undefined): Form;
}

export const entriesOf = ({ scalar, vector }: Turn): Form =>
  form`[${scalar}, ${vector}[0], ${vector}[1], ${vector}[2]]`;

export function turnOf(entries: Form): Turn {
  return { scalar: form`${entries}[0]`, vector: form`[${entries}[1], ${entries}[2], ${entries}[3]]` };
}

const turnOnce = (turn: Turn): Turn => turnOf(onceIn(entriesOf(turn)));

export const inverseOf = ({ scalar, vector }: Turn): Turn => ({ scalar, vector: form`-${vector}` });

export const turned = (turn: Turn, vector: Form): Form => form`${vector} + ${swingOf(turn, vector)}`;

export const signOf = (value: Form): Form => form`if(${value} < 0, -1, 1)`;

function localSeries(name: keyof typeof ROTATION_SERIES, rotation: Form): Form {
  return seriesAt(ROTATION_SERIES[name].slice(0, LOCAL_TERMS), form`dot(${rotation}, ${rotation})`);
}

function localTurn(rotation: Form): Turn {
  return {
    scalar: localSeries("halfCosine", rotation),
    vector: form`${localSeries("halfSine", rotation)} * ${rotation}`,
  };
}

/** The rotation vector of a turn that is well below half a turn. */
function vectorOfTurn({ scalar, vector }: Turn): Form {
  const tangent = form`${vector} / (${scalar} + ${signOf(scalar)})`;
  return form`${seriesAt(ANGLE_SERIES, form`dot(${tangent}, ${tangent})`)} * ${tangent}`;
}

/** The turn of a hinge, which may be any. */
function hingeTurn(rotation: Form): Turn {
  const angle = form`sqrt(max(1, dot(${rotation}, ${rotation})))`;
  const wide = { scalar: form`cos(${angle} / 2)`, vector: form`sin(${angle} / 2) / ${angle} * ${rotation}` };
  return turnOf(form`if(${angle} > 1, ${entriesOf(wide)}, ${entriesOf(turnBy(rotation))})`);
}

/** `ofNode` is the rotation of the node itself. */
function endAt({ displacement, slide, turn }: NodeMotion, position: Form, ofNode: Form, arm: Form | undefined): End {
  const own = turn ? onceIn(entriesOf(compound(turnOf(ofNode), turnOnce(hingeTurn(onceIn(turn)))))) : ofNode;
  const shift = plus(arm ? swingOf(turnOf(own), arm) : ZERO_VECTOR, slide && turned(turnOf(ofNode), slide));
  return { place: plus(position, arm), displacement, shift: onceIn(shift), turn: own };
}

/** How far one end has moved beyond another. */
export function partingOf(from: End, to: End): Form {
  return onceIn(form`(${to.displacement} - ${from.displacement}) + (${to.shift} - ${from.shift})`);
}

function frameOf(turns: readonly Form[]): Turn {
  if (turns.length === 3) return turnOf(turns[1]);
  const sum = form`${turns[0]} + ${signOf(form`dot(${turns[0]}, ${turns[1]})`)} * ${turns[1]}`;
  return turnOf(onceIn(form`${sum} / norm(${sum})`));
}

/** R (Y' + γ) − Y', less its linear part. */
function excessOf(rotation: Form, tangent: Form, strain: Form | undefined): Form {
  const versine = localSeries("versine", rotation);
  const shortfall = form`dot(${rotation}, ${rotation}) * ${localSeries("excess", rotation)}`;
  const once = cross(rotation, plus(tangent, strain));
  return plus(form`${versine} * ${cross(rotation, once)} - ${shortfall} * ${once}`, strain && cross(rotation, strain));
}

/** T(θ)ᵀ θ'. */
function curvatureOf(rotation: Form, slope: Form): Form {
  const once = cross(rotation, slope);
  return form`${slope} - ${localSeries("versine", rotation)} * ${once} + ${localSeries("excess", rotation)} * ${cross(rotation, once)}`;
}

export function finiteMotionOf(layout: Layout, axis: Axis): FiniteMotion {
  const { order } = layout;
  const { tangent, arms } = axis;
  const etas = etasOf(layout);
  const nodes = nodeMotions(layout, axis);
  const ofNodes = atNodes(entriesOf(NODAL_TURN), order);
  const positions = atNodes(POSITION, order);
  const ends = nodes.map((node, at) => endAt(node, positions[at], ofNodes[at], arms?.[at]));
  const frame = frameOf(ends.map(({ turn }) => turn));
  const back = inverseOf(frame);
  const rises = ends.slice(1).map((end, span) => {
    const parting = partingOf(ends[span], end);
    return onceIn(form`${parting} + ${swingOf(back, form`${end.place} - ${ends[span].place} + ${parting}`)}`);
  });
  const localAt = (node: number): Form => onceIn(vectorOfTurn(turnOnce(compound(back, turnOf(ends[node].turn)))));
  const rotations = [
    order === 1 ? form`-${localAt(1)}` : localAt(0),
    ...(order === 1 ? [] : [ZERO_VECTOR]),
    localAt(order),
  ];

  const linear = deformationOf(layout, axis, rotations, rises);
  const along = vectorOf(tangent);
  const firstRotation = fitted(vectorOf(linear.rotation), STIFFNESS_DEGREE);
  const firstStrain = fitted(strainOf(linear, axis), STIFFNESS_DEGREE);
  const bridgingOf = (excess: Form): Deformation =>
    bridging(
      layout,
      axis,
      rises.map((_, span) => form`-${integrated(excess, STIFFNESS_DEGREE, etas[span], etas[span + 1])}`),
    );
  // The first stretch is that of the chords. A rough pass makes it that along the curve, which the excess needs.
  const rough = bridgingOf(excessOf(firstRotation, along, undefined));
  const excess = excessOf(firstRotation, along, form`${firstStrain} + ${strainOf(rough, axis)}`);
  const bridge = bridgingOf(excess);
  const rotation = fitted(form`${firstRotation} + ${vectorOf(bridge.rotation)}`, STIFFNESS_DEGREE);
  const local = localTurn(rotation);

  const reach = vectorOf(throughNodes(ends.map(({ place }) => form`${place} - ${ends[0].place}`)));
  const rise = sumOf([
    ...[linear, bridge].map((part) => riseOf(part, tangent, -1, vectorOf)),
    integrated(excess, STIFFNESS_DEGREE, -1),
  ]);
  const displacementBefore = (arm: Form | undefined): Form => {
    const own = fitted(plus(rise, arm && form`-${swingOf(local, arm)}`), MASS_DEGREE);
    const whole = plus(form`${reach} + ${own}`, arm && form`-${arm}`);
    return form`${ends[0].displacement} + ${ends[0].shift} + ${own} + ${swingOf(frame, whole)}`;
  };
  const ofEnds = nodes.map((node, at) => plus(node.rotation, node.turn && turned(turnOf(ofNodes[at]), node.turn)));
  const inside = turned(frame, form`${rotation} - ${vectorOf(throughNodes(rotations))}`);
  return {
    nodes,
    displacement: displacementBefore(undefined),
    displacementBefore,
    rotation: form`${vectorOf(throughNodes(ofEnds))} + ${inside}`,
    curvature: curvatureOf(rotation, form`slope(${rotation}, 0) / 2`),
    strain: fitted(form`${firstStrain} + ${strainOf(bridge, axis)}`, STIFFNESS_DEGREE),
    turn: compound(frame, local),
    ends,
  };
}
