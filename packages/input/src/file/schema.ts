// The keys of a problem file, and what each may hold.

import { PROCEDURES, SCHEMES } from "@ritzfem/analysis/internal";
import { STORAGES } from "@ritzfem/assembly/internal";
import { FAMILIES } from "@ritzfem/dof/internal";
import {
  ELASTIC_CONDITIONS,
  ELEMENT_NAMES,
  LAW_KEYS,
  LAWS,
  type PHYSICS,
  PLANE_MODELS,
  STRUCTURE_CONDITIONS,
} from "@ritzfem/physics/internal";
import { METHODS, PRECONDITIONERS } from "@ritzfem/solvers/choices";
import * as z from "zod";
import { lineMaterial } from "./schema-beams.ts";
import { connectorCondition, interactions, pair, ties } from "./schema-interactions.ts";
import { mesh } from "./schema-mesh.ts";
import { components, group, lengths, located, on, order, scalar, some, tensor, turn, vector } from "./schema-values.ts";

const solver = z
  .strictObject({
    storage: z.enum(STORAGES),
    dirichlet: z.enum(["penalty", "diagonal"]),
    penalty: z.number().gt(1),
    method: z.enum(METHODS),
    preconditioner: z.enum(PRECONDITIONERS),
    tolerance: z.number().positive().lt(1),
    threads: z.int().positive(),
    maxIterations: z.int().positive(),
  })
  .partial();

const count = z.union([z.int().positive(), z.string()], { error: "Expected a whole number from 1." });
const byModes = {
  modes: count,
  damping: z.union([scalar, z.array(scalar)], { error: "Expected a ratio, or one for each mode." }),
};
const procedures = {
  time: z.strictObject({
    end: scalar,
    step: scalar,
    ...some({
      scheme: z.enum(SCHEMES),
      tolerance: scalar,
      frames: z.int().positive(),
      inertia: z.boolean(),
      alpha: scalar,
      ...byModes,
    }).shape,
  }),
  modes: z.union(
    [
      count,
      z.strictObject({
        count,
        ...some({ above: scalar, inertia: z.boolean(), preload: z.boolean(), participation: z.boolean() }).shape,
      }),
    ],
    {
      error: "Expected a number of modes, or { count, above, inertia, preload, participation }.",
    },
  ),
  buckling: count,
  harmonic: z.strictObject({
    frequencies: z.union([z.array(scalar), z.strictObject({ from: scalar, to: scalar, count })], {
      error: "Expected a list of frequencies, or { from, to, count }.",
    }),
    ...some({ ...byModes, lossFactor: scalar, preload: z.boolean(), frames: z.int().positive() }).shape,
  }),
  loadSteps: count,
  increments: some({ first: scalar, longest: scalar, shortest: scalar, tolerance: scalar }),
  arcLength: some({
    loadFactor: scalar,
    displacement: scalar,
    until: z.record(z.string(), scalar),
    increments: count,
    first: scalar,
    longest: scalar,
    tolerance: scalar,
  }),
  newton: some({
    tolerance: z.number().positive().lt(1),
    maxIterations: z.int().positive(),
    reuse: z.number().min(0).lt(1),
  }),
};
// A procedure that is not described here checks its own settings.
const stepAnalysis = some({
  ...Object.fromEntries(Object.keys(PROCEDURES).map((key) => [key, z.unknown()])),
  ...procedures,
});
const analysis = some({
  ...stepAnalysis.shape,
  adapt: some({
    tolerance: z.number().positive(),
    unknowns: z.number().positive(),
    share: z.number().positive().max(1),
  }),
});

const constraint = some({
  periodic: z.array(on),
  rotate: z.strictObject(turn),
  slide: on,
  equation: z.array(some({ ...located, field: z.string(), component: z.int(), coefficient: scalar })),
  value: scalar,
  zeroMean: z.string(),
  field: z.string(),
});

const parameters = z.record(
  z.string(),
  z.union(
    [
      tensor,
      some({
        file: z.string(),
        columns: z.array(group),
        decimal: z.enum([".", ","]),
        field: z.string(),
        data: z.enum(["point", "cell"]),
        step: z.int().nonnegative(),
        time: z.number(),
        components: lengths,
        outside: z.union([z.number(), z.array(z.union([z.number(), z.array(z.number())]))]),
      }),
    ],
    {
      error: "Expected a number, an expression, a list of them, { file }, { file, field } or { field }.",
    },
  ),
);

const report = z.record(
  z.string(),
  some({
    ...located,
    value: tensor,
    of: group,
    integral: tensor,
    mean: tensor,
    max: tensor,
    min: tensor,
    maxAt: tensor,
    minAt: tensor,
    reaction: z.union([z.literal(true), on], { error: "Expected a group, a list of groups, or true." }),
    force: on,
    inflow: on,
    tieForce: pair,
    tieMoment: pair,
    about: vector,
    tieFlow: pair,
    field: z.string(),
    derivative: z.string(),
    by: z.string(),
    error: z.string(),
  }),
);

const outputs = z.record(
  z.string(),
  z.union([tensor, z.record(z.string(), tensor)], {
    error: "Expected an expression, a list of them, or one for each group.",
  }),
);

const terms = z.array(z.string({ error: "Expected a weak form." }));

/** What a whole problem and a kind of physics in it can both have. */
const common = some({
  order,
  quadrature: z.array(some({ on, degree: z.union([z.int(), z.array(z.int()).length(2)]), sideDegree: z.int() })),
  parameters,
  constraints: z.array(constraint),
  bounds: z.record(z.string(), some({ lower: vector, upper: vector, on, component: z.int() })),
  initial: z.record(z.string(), tensor),
  initialRate: z.record(z.string(), tensor),
  solver,
  outputs,
  report,
}).shape;

const units = z.record(z.string(), z.union([z.string(), z.number()], { error: "Expected a label, such as mm." }));

const sweep = z.record(
  z.string(),
  z.union([z.array(tensor).min(1), z.strictObject({ from: z.number(), to: z.number(), count: z.int().min(2) })], {
    error: "Expected a list of values, or { from, to, count }.",
  }),
);

const whole = { mesh, ...some({ analysis, sweep, units, view: z.record(z.string(), z.unknown()) }).shape };

const stepOf = (condition: z.ZodType) => ({ conditions: z.array(condition), terms, analysis: stepAnalysis, report });
const stepsOf = (keys: z.ZodRawShape) =>
  z.array(some({ name: z.union([z.string(), z.number()]), without: z.array(group), ...keys })).min(1);

/** The keys of a kind of physics, and those of one of its conditions. */
interface Kind {
  readonly keys: z.ZodRawShape;
  readonly condition: z.ZodType;
}

function kindOf(condition: z.ZodType, own: z.ZodRawShape): Kind {
  const loads = some({ conditions: z.array(condition), terms, steps: stepsOf(stepOf(condition)) });
  return { keys: { ...common, ...own, ...loads.shape }, condition };
}

/** From the keys of a material, of a condition, and the kind's own. What a material must have, its function checks. */
function physics(material: z.ZodRawShape, condition: z.ZodRawShape, own: z.ZodRawShape = {}): Kind {
  const materials = z.array(some({ on, ...material })).min(1);
  return kindOf(some({ ...located, ...condition }), { ...some(own).shape, materials });
}

const section = { model: z.enum(["plane", "axisymmetric"]), thickness: scalar };
const conductor = { thickness: scalar, area: scalar };
const bar = { young: scalar, area: scalar, density: scalar, expansion: scalar };
const bars = { dimension: z.literal([2, 3]), warming: scalar };
const barCondition = { displacement: components, force: vector, totalForce: vector, lineLoad: vector, gravity: vector };
const flow = (): Kind =>
  physics(
    { viscosity: scalar, density: scalar },
    { velocity: components, pressure: scalar, bodyForce: vector, slip: z.boolean() },
  );

/** Keys that are registered elsewhere hold any quantity, unless more is said of them here. */
function quantities(keys: readonly string[]): z.ZodRawShape {
  return Object.fromEntries(keys.map((key) => [key, tensor]));
}

const elastic = {
  young: vector,
  poisson: vector,
  shear: vector,
  stiffness: tensor,
  expansion: tensor,
  density: scalar,
};
const solid = (): z.ZodRawShape => ({
  ...quantities(LAW_KEYS),
  ...elastic,
  ...Object.fromEntries(["c10", "c01", "c20", "c30", "bulk", "energy"].map((key) => [key, scalar])),
  mu: vector,
  alpha: vector,
  plastic: z.strictObject({ yield: tensor, kinematic: scalar.optional() }),
  creep: z.strictObject({ coefficient: scalar, exponent: scalar, timeExponent: scalar.optional() }),
  viscoelastic: z.array(z.strictObject({ time: scalar, shear: scalar.optional(), bulk: scalar.optional() })).min(1),
  initialStress: tensor,
  initialStrain: tensor,
  axes: tensor,
  law: z.enum(Object.keys(LAWS)),
  element: z.enum(ELEMENT_NAMES),
});
const solidCondition = (): z.ZodRawShape => ({
  ...quantities(ELASTIC_CONDITIONS),
  displacement: components,
  pressure: scalar,
  traction: vector,
  bodyForce: vector,
  gravity: vector,
  force: vector,
  totalForce: vector,
  rotation: components,
  moment: vector,
  contact: scalar,
  axes: tensor,
  ...connectorCondition,
  centrifugal: z.strictObject({ speed: scalar, axis: vector.optional(), center: vector.optional() }),
});
const solids = (): z.ZodRawShape => ({
  largeDisplacement: z.boolean(),
  warming: scalar,
  damping: some({ mass: scalar, stiffness: scalar }),
  interactions: interactions(),
});

/** Making a schema takes time, so only those of the kinds in a file are made. */
const KINDS = {
  heat: () =>
    physics(
      {
        conductivity: tensor,
        ...conductor,
        perimeter: scalar,
        density: scalar,
        specificHeat: scalar,
        velocity: vector,
        melting: z.strictObject({ latentHeat: scalar, solidus: scalar, liquidus: scalar }),
      },
      {
        temperature: scalar,
        flux: scalar,
        source: scalar,
        power: scalar,
        convection: z.strictObject({ coefficient: scalar, ambient: scalar }),
        radiation: z.strictObject({ emissivity: scalar, ambient: scalar }),
      },
      { ...section, absoluteZero: scalar, stefanBoltzmann: scalar, interactions: ties() },
    ),
  elasticity: () =>
    physics(solid(), solidCondition(), { model: z.enum([...PLANE_MODELS, "solid"]), thickness: scalar, ...solids() }),
  structure: () =>
    physics(
      {
        ...solid(),
        thickness: scalar,
        layers: z.array(some({ ...elastic, thickness: scalar, angle: scalar })).min(1),
        ...lineMaterial(),
        offset: vector,
        membrane: z.boolean(),
        sectionPoints: z.int(),
        warmingGradient: vector,
      },
      {
        ...quantities(STRUCTURE_CONDITIONS),
        ...solidCondition(),
        totalMoment: vector,
        lineLoad: vector,
        lineMoment: vector,
      },
      solids(),
    ),
  truss: () => physics(bar, barCondition, bars),
  frame: () =>
    physics(
      { ...bar, inertia: vector, torsion: scalar, poisson: scalar, shearArea: scalar, up: vector },
      { ...barCondition, rotation: components, moment: vector },
      bars,
    ),
  stokes: flow,
  "navier-stokes": flow,
  darcy: () =>
    physics(
      { permeability: tensor, viscosity: scalar, storativity: scalar, ...conductor },
      { pressure: scalar, flux: scalar, source: scalar },
      { ...section, weight: vector },
    ),
  acoustics: () =>
    physics(
      { speed: scalar, density: scalar },
      {
        pressure: scalar,
        acceleration: scalar,
        impedance: scalar,
        absorbing: z.boolean(),
        incident: scalar,
        source: scalar,
      },
      { ...section, frequency: scalar },
    ),
  electrostatics: () =>
    physics(
      { permittivity: tensor, ...conductor },
      { potential: scalar, surfaceCharge: scalar, charge: scalar },
      section,
    ),
  magnetics: () =>
    physics(
      { permeability: scalar, conductivity: scalar, remanence: vector },
      { potential: vector, currentDensity: vector },
      { frequency: scalar },
    ),
  weak: () =>
    kindOf(
      z.object(located).partial().catchall(components),
      some({
        fields: z.record(
          z.string(),
          some({ family: z.enum(FAMILIES), order, components: lengths, test: z.string(), on }),
        ),
        history: z.record(
          z.string(),
          some({ components: lengths, initial: tensor, update: tensor, residual: tensor, on }),
        ),
        residual: z.string(),
        energy: z.string(),
      }).shape,
    ),
} satisfies Record<keyof typeof PHYSICS, () => Kind>;

export type KindName = keyof typeof KINDS;
export const KIND_NAMES = Object.keys(KINDS) as KindName[];

/** Of a file with one kind of physics. */
export function schemaOf(kind: KindName): z.ZodObject {
  return z.strictObject({ physics: z.enum([kind]), ...whole, ...KINDS[kind]().keys });
}

/** Of a file whose `physics` is a map of some kinds. */
export function coupledSchemaOf(kinds: readonly KindName[]): z.ZodObject {
  const described = kinds.map((kind) => KINDS[kind]());
  const byKind = (keysOf: (kind: Kind) => z.ZodType): z.ZodType =>
    some(Object.fromEntries(kinds.map((kind, at) => [kind, keysOf(described[at])])));
  const condition = z.union(described.map((kind) => kind.condition));
  const steps = stepsOf({ ...stepOf(condition), physics: byKind((kind) => some(stepOf(kind.condition))) });
  return z.strictObject({
    physics: byKind(({ keys }) => z.strictObject({ ...keys, ...some({ on, analysis: stepAnalysis }).shape })),
    ...whole,
    ...common,
    ...some({ conditions: z.array(condition), interactions: interactions(), steps }).shape,
  });
}

/** A part of a file that may have an analysis: the whole, a kind of physics, or a step. */
export interface Section extends z.infer<z.ZodObject<typeof common>> {
  analysis?: z.infer<typeof analysis>;
  steps?: Section[];
  physics?: KindName | Partial<Record<KindName, Section>>;
}

/** What the reader of a file looks into. The rest goes to the physics as it is. */
export interface Content
  extends Section,
    Pick<z.infer<z.ZodObject<typeof whole>>, "mesh" | "sweep" | "units" | "view"> {
  physics: NonNullable<Section["physics"]>;
}

/** All of them as a JSON Schema, for editors. */
export function jsonSchema(): object {
  const kinds = [...KIND_NAMES.map(schemaOf), coupledSchemaOf(KIND_NAMES)];
  return { title: "A ritzfem problem file", ...z.toJSONSchema(z.union(kinds), { target: "draft-7", reused: "ref" }) };
}
