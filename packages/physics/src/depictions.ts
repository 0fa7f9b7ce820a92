// What the supports and the loads of each kind of physics look like in the viewer.
import type { Depicted, Depiction, Depictions, Sign } from "@ritzfem/analysis/internal";
import { fail, namedComponents, PRESCRIBED_VALUE } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { padded } from "./frames/element.ts";
import type { ElasticCondition } from "./solids/conditions/condition.ts";
import { LAWS } from "./solids/laws/index.ts";
import { UNIT } from "./solids/laws/law.ts";
import { type ElasticMaterial, frameOf } from "./solids/materials.ts";

type Signs = Depiction["signs"];

/** How many components a displacement or a velocity has. */
export function dimensionOf({ problem, dimension }: Depicted): number {
  return dimension ?? (problem as { dimension?: number }).dimension ?? Math.max(2, problem.mesh.coordinateDimension);
}

/** The condition's own axes, as rows. */
export function axesOf({ condition }: Depicted): Form {
  const { axes } = condition as ElasticCondition;
  return axes === undefined ? UNIT : frameOf(asForm(axes));
}

/** A vector as one of three. A number is a vector along z, as a moment or a current in the plane is. */
function vectorOf(value: Quantity, depicted: Depicted, alongZ = false): Form {
  const given = asForm(value);
  const shape = depicted.shapeOf(given);
  if (shape.length === 0 && alongZ) return form`[0, 0, ${given}]`;
  return shape.length === 1 && shape[0] <= 3 ? padded(given, shape[0]) : fail("This is no vector.");
}

/** The components that a value prescribes, by their axes. A number stands for each of `axes`. */
function componentsOf(value: Quantity, axes: readonly number[], depicted: Depicted): [axis: number, value: Form][] {
  const named = namedComponents(value);
  if (named.length > 0) return named.map(([axis, each]) => [axes[axis] ?? axis, asForm(each)]);
  const whole = asForm(value);
  const isNumber = depicted.shapeOf(whole).length === 0;
  return axes.map((axis, k) => [axis, isNumber ? whole : form`${whole}[${k}]`]);
}

const isZero = (value: Form): Form => form`if(norm(${value}) > 0, 0, 1)`;

/** A support along each axis that is held at zero, and one symbol for the motion along the others. */
function held(still: Sign["symbol"], moving: Sign["symbol"], axesIn: (dimension: number) => number[]): Signs {
  return (value, depicted) => {
    const frame = axesOf(depicted);
    const components = componentsOf(value, axesIn(dimensionOf(depicted)), depicted);
    const motions = components.map(([axis, each]) => form`${each} * ${frame}[${axis}]`);
    return [
      ...components.map(([axis, each]) => ({ symbol: still, size: form`${isZero(each)} * ${frame}[${axis}]` })),
      { symbol: moving, size: motions.reduce((sum, motion) => form`${sum} + ${motion}`) },
    ];
  };
}

const translations = held("support", "arrow", (dimension) => [0, 1, 2].slice(0, dimension));
const rotations = held("clamp", "moment", (dimension) => (dimension === 2 ? [2] : [0, 1, 2]));

export const arrow: Signs = (value, depicted) => [
  { symbol: "arrow", size: form`dot(${vectorOf(value, depicted)}, ${axesOf(depicted)})` },
];

export const moment: Signs = (value, depicted) => [
  { symbol: "moment", size: form`dot(${vectorOf(value, depicted, true)}, ${axesOf(depicted)})` },
];

/** A wall at rest gets a marker, since a cone for each direction all along it would crowd the flow. */
const velocity: Signs = (value, depicted) => {
  if (namedComponents(value).length > 0) return translations(value, depicted);
  const motion = translations(value, depicted).at(-1) as Required<Sign>;
  return [motion, { symbol: "value", size: isZero(motion.size) }];
};

/** At large strain, a pressure follows the surface. */
const pressure: Signs = (value, depicted) => {
  const { materials } = depicted.problem as { materials?: readonly ElasticMaterial[] };
  const isLarge = materials?.some(({ law }) => law !== undefined && LAWS[law]?.large);
  const identity = dimensionOf(depicted) === 3 ? UNIT : form`[[1, 0], [0, 1]]`;
  const turned = form`dot(normal, inv(${identity} + grad(u)))`;
  return [
    { symbol: "arrow", size: form`-${asForm(value)} * ${isLarge ? form`${turned} / norm(${turned})` : form`normal`}` },
  ];
};

const centrifugal: Signs = (value, { problem }) => {
  const { speed, axis, center = [0, 0, 0] } = value as NonNullable<ElasticCondition["centrifugal"]>;
  const line = asForm(axis ?? ((problem as { model?: string }).model === "axisymmetric" ? [0, 1, 0] : [0, 0, 1]));
  const arm = form`[x, y, z] - ${asForm(center)}`;
  const outwards = form`${arm} - dot(${arm}, ${line}) * ${line} / dot(${line}, ${line})`;
  return [{ symbol: "arrow", size: form`${asForm(speed ?? fail("It needs a speed."))}^2 * ${outwards}` }];
};

const supply: Signs = (value) => [{ symbol: "source", size: form`norm(${asForm(value)})` }];

const INFLOW: Depiction = {
  over: "sides",
  signs: (value) => [{ symbol: "arrow", size: form`-${asForm(value)} * normal` }],
};
const SOURCE: Depiction = { over: "cells", pervasive: true, signs: supply };
const EXCHANGE: Depiction = { over: "sides", signs: () => [{ symbol: "exchange" }] };
const EXCHANGE_ANYWHERE: Depiction = { ...EXCHANGE, over: "any" };
const BODY_FORCE: Depiction = { over: "cells", pervasive: true, signs: arrow };
const POINT_FORCE: Depiction = { over: "nodes", signs: arrow };

export const SOLID_DEPICTIONS: Depictions = {
  displacement: { over: "any", prescribed: true, signs: translations },
  pressure: { over: "sides", signs: pressure },
  traction: { over: "sides", signs: arrow },
  bodyForce: BODY_FORCE,
  gravity: BODY_FORCE,
  centrifugal: { ...BODY_FORCE, stated: "speed", signs: centrifugal },
  force: POINT_FORCE,
  totalForce: { over: "any", signs: arrow },
  rotation: { over: "any", prescribed: true, signs: rotations },
  moment: { over: "nodes", signs: moment },
  preload: EXCHANGE_ANYWHERE,
  shortening: EXCHANGE_ANYWHERE,
  contact: { ...EXCHANGE, prescribed: true },
};

export const BEAM_DEPICTIONS: Depictions = {
  ...SOLID_DEPICTIONS,
  lineLoad: { over: "cells", signs: arrow },
};

/** A bar is held only at its joints. */
export const BAR_DEPICTIONS: Depictions = {
  ...BEAM_DEPICTIONS,
  displacement: { over: "nodes", prescribed: true, signs: translations },
};

export const HEAT_DEPICTIONS: Depictions = {
  flux: INFLOW,
  source: SOURCE,
  power: { over: "nodes", signs: supply },
  convection: { ...EXCHANGE, stated: "ambient" },
  radiation: { ...EXCHANGE, stated: "ambient" },
};

export const FLOW_DEPICTIONS: Depictions = {
  velocity: { over: "any", prescribed: true, signs: velocity },
  pressure: { ...PRESCRIBED_VALUE, prescribed: false },
  bodyForce: BODY_FORCE,
  slip: { over: "sides", prescribed: true, signs: () => [{ symbol: "support", size: form`normal` }] },
};

export const DARCY_DEPICTIONS: Depictions = { flux: INFLOW, source: SOURCE };

export const ELECTROSTATIC_DEPICTIONS: Depictions = { surfaceCharge: { over: "sides", signs: supply }, charge: SOURCE };

export const ACOUSTIC_DEPICTIONS: Depictions = {
  acceleration: INFLOW,
  impedance: EXCHANGE,
  absorbing: EXCHANGE,
  source: SOURCE,
};

export const MAGNETIC_DEPICTIONS: Depictions = {
  currentDensity: {
    ...SOURCE,
    signs: (value, depicted) => (dimensionOf(depicted) === 3 ? arrow : supply)(value, depicted),
  },
};
