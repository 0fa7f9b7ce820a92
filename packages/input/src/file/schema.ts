// The keys of a problem file, and what each may hold.

import { SCHEMES } from "@ritzfem/analysis/internal";
import { STORAGES } from "@ritzfem/assembly/internal";
import { FAMILIES } from "@ritzfem/dof/internal";
import { PHYSICS, PLANE_MODELS } from "@ritzfem/physics/internal";
import { METHODS, PRECONDITIONERS } from "@ritzfem/solvers/choices";
import * as z from "zod";

const scalar = z.union([z.number(), z.string()], { error: "Expected a number or an expression." });
const vector = z.union([scalar, z.array(scalar)], { error: "Expected a list of numbers or expressions." });
const tensor = z.union([scalar, z.array(vector)], { error: "Expected a number, an expression or a list of them." });
const components = z.union([vector, z.strictObject({ x: scalar, y: scalar, z: scalar }).partial()], {
  error: "Expected a value, a list, or some of { x, y, z }.",
});
const group = z.union([z.string(), z.number()]);
const on = z.union([group, z.array(group).min(1)], { error: "Expected a group's name or number, or a list of them." });
const order = z.literal([0, 1, 2, 3, 4]);
const located = { on, at: vector };

const grid = { size: vector, cells: vector, origin: vector.optional() };
const planeShape = z.enum(["triangle", "quadrilateral"]);
const points = z.array(vector);
const piece = z
  .strictObject({
    name: z.string(),
    line: points,
    arc: points,
    center: vector,
    circle: vector,
    radius: scalar,
    curve: vector,
    range: vector,
  })
  .partial();
const outline = z.union([z.array(z.union([vector, piece])), piece], { error: "Expected a list of points and pieces." });
const region = { outline, holes: z.array(outline), name: z.string(), size: scalar };
const swept = { layers: vector, start: z.string().optional(), end: z.string().optional() };
const turn = { angle: scalar, axis: vector.optional(), center: vector.optional() };
const plane = z.strictObject({ normal: vector, center: vector.optional() });
const step = z
  .strictObject({
    translate: vector,
    rotate: z.strictObject(turn),
    scale: vector,
    mirror: plane,
    mirrorAndMerge: plane,
    extrude: z.strictObject({ by: vector, ...swept }),
    revolve: z.strictObject({ ...turn, angle: scalar.optional(), ...swept }),
    extract: on,
    refine: z.union([scalar, z.strictObject({ on, times: scalar }).partial()]),
    toQuadrilaterals: z.boolean(),
    group: z.strictObject({ name: z.string(), on: on.optional(), where: z.string() }),
  })
  .partial();
const sources = {
  file: z.string(),
  arrays: z.strictObject({
    coordinates: points,
    cells: z.record(z.string(), z.array(z.array(z.int()))),
    groups: z
      .record(z.string(), z.strictObject({ cells: z.array(z.int()), nodes: z.array(z.int()) }).partial())
      .optional(),
  }),
  interval: z.strictObject({ ...grid, shape: z.literal("line").optional() }),
  rectangle: z.strictObject({ ...grid, shape: planeShape.optional() }),
  box: z.strictObject({ ...grid, shape: z.enum(["tetrahedron", "hexahedron"]).optional() }),
  triangulate: z
    .strictObject({
      ...region,
      regions: z.array(z.strictObject(region).partial()),
      minAngle: scalar,
      order,
      shape: planeShape,
    })
    .partial(),
  steps: z.array(step),
};
const meshOf = <T extends z.ZodRawShape>(shape: T) =>
  z.union([z.string(), z.strictObject(shape).partial()], {
    error: "Expected a file name, or one of file, arrays, interval, rectangle, box, triangulate and merge.",
  });
const mesh = meshOf({ ...sources, merge: z.array(meshOf(sources)).min(1) });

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

const some = <T extends z.ZodRawShape>(shape: T) => z.strictObject(shape).partial();

const analysis = some({
  time: z.strictObject({
    end: scalar,
    step: scalar,
    ...some({ scheme: z.enum(SCHEMES), tolerance: scalar, frames: z.int().positive() }).shape,
  }),
  modes: z.union([z.int().positive(), z.strictObject({ count: z.int().positive(), above: scalar.optional() })], {
    error: "Expected a number of modes, or { count, above }.",
  }),
  loadSteps: z.int().positive(),
  newton: some({
    tolerance: z.number().positive().lt(1),
    maxIterations: z.int().positive(),
    reuse: z.number().min(0).lt(1),
  }),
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

const shared = {
  physics: z.enum(Object.keys(PHYSICS) as (keyof typeof PHYSICS)[]),
  mesh,
  ...some({
    order,
    quadrature: z.array(some({ on, degree: z.union([z.int(), z.array(z.int()).length(2)]), sideDegree: z.int() })),
    parameters: z.record(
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
            components: z.union([z.int().positive(), z.array(z.int().positive())]),
            outside: z.union([z.number(), z.array(z.union([z.number(), z.array(z.number())]))]),
          }),
        ],
        {
          error: "Expected a number, an expression, a list of them, { file }, { file, field } or { field }.",
        },
      ),
    ),
    constraints: z.array(constraint),
    bounds: z.record(z.string(), some({ lower: vector, upper: vector, on, component: z.int() })),
    analysis,
    initial: z.record(z.string(), tensor),
    initialRate: z.record(z.string(), tensor),
    solver,
    view: z.record(z.string(), z.unknown()),
    report: z.record(
      z.string(),
      some({
        ...located,
        value: tensor,
        integral: tensor,
        reaction: on,
        force: on,
        field: z.string(),
        derivative: z.string(),
        by: z.string(),
      }),
    ),
  }).shape,
};

/** A kind of physics: the keys of a material, of a condition, and its own. What a material must have, its function checks. */
const physics = (material: z.ZodRawShape, condition: z.ZodRawShape, own: z.ZodRawShape = {}) =>
  z.strictObject({
    ...shared,
    ...some(own).shape,
    materials: z.array(some({ on, ...material })).min(1),
    conditions: z.array(some({ ...located, ...condition })).optional(),
  });

const section = { model: z.enum(["plane", "axisymmetric"]), thickness: scalar };
const bar = { young: scalar, area: scalar, density: scalar, expansion: scalar };
const bars = { dimension: z.literal([2, 3]), warming: scalar };
const barCondition = { displacement: components, force: vector, lineLoad: vector, gravity: vector };
const flow = physics(
  { viscosity: scalar, density: scalar },
  { velocity: components, pressure: scalar, bodyForce: vector, slip: z.boolean() },
);

export const SCHEMAS = {
  heat: physics(
    {
      conductivity: tensor,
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
    { ...section, absoluteZero: scalar, stefanBoltzmann: scalar },
  ),
  elasticity: physics(
    {
      young: vector,
      poisson: vector,
      shear: vector,
      stiffness: tensor,
      axes: tensor,
      expansion: tensor,
      density: scalar,
      law: z.enum(["linear", "neo-hookean"]),
    },
    {
      displacement: components,
      pressure: scalar,
      traction: vector,
      bodyForce: vector,
      gravity: vector,
      force: vector,
      totalForce: vector,
      contact: scalar,
      axes: tensor,
      centrifugal: z.strictObject({ speed: scalar, axis: vector.optional(), center: vector.optional() }),
    },
    {
      model: z.enum([...PLANE_MODELS, "solid"]),
      thickness: scalar,
      warming: scalar,
      damping: some({ mass: scalar, stiffness: scalar }),
    },
  ),
  truss: physics(bar, barCondition, bars),
  frame: physics(
    { ...bar, inertia: vector, torsion: scalar, poisson: scalar, shearArea: scalar, up: vector },
    { ...barCondition, rotation: components, moment: vector },
    bars,
  ),
  stokes: flow,
  "navier-stokes": flow,
  darcy: physics(
    { permeability: tensor, viscosity: scalar, storativity: scalar },
    { pressure: scalar, flux: scalar, source: scalar },
    { ...section, weight: vector },
  ),
  acoustics: physics(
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
  electrostatics: physics(
    { permittivity: tensor },
    { potential: scalar, surfaceCharge: scalar, charge: scalar },
    section,
  ),
  magnetics: physics(
    { permeability: scalar, conductivity: scalar, remanence: vector },
    { potential: vector, currentDensity: vector },
    { frequency: scalar },
  ),
  weak: z.strictObject({
    ...shared,
    ...some({
      fields: z.record(
        z.string(),
        some({
          family: z.enum(FAMILIES),
          order,
          components: z.union([z.int().positive(), z.array(z.int().positive())]),
          test: z.string(),
          on,
        }),
      ),
      residual: z.string(),
      energy: z.string(),
      conditions: z.array(z.object(located).partial().catchall(components)),
    }).shape,
  }),
} satisfies Record<keyof typeof PHYSICS, unknown>;

export type Content = z.infer<(typeof SCHEMAS)[keyof typeof SCHEMAS]>;

/** The schemas that the value at `path` may follow. */
function schemasAt(schema: z.core.$ZodType, path: readonly PropertyKey[]): z.core.$ZodType[] {
  if (schema instanceof z.ZodOptional) return schemasAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => schemasAt(option, path));
  const [key, ...rest] = path;
  if (key === undefined) return [schema];
  if (schema instanceof z.ZodArray) return schemasAt(schema.element, rest);
  if (schema instanceof z.ZodRecord) return schemasAt(schema.valueType, rest);
  const inner =
    schema instanceof z.ZodObject &&
    (Object.hasOwn(schema.shape, key) ? schema.shape[key as string] : schema.def.catchall);
  return inner ? schemasAt(inner, rest) : [];
}

/** The keys that the mapping at `path` may have. */
export function keysAt(schema: z.core.$ZodType, path: readonly PropertyKey[]): string[] {
  return schemasAt(schema, path).flatMap((each) => (each instanceof z.ZodObject ? Object.keys(each.shape) : []));
}

export function inOwnCase(word: string, known: readonly string[]): string {
  return known.find((each) => each.toLowerCase() === word.toLowerCase()) ?? word;
}

/** The data with the schema's own keys and choices in the schema's letter case. Users' names are left as they are. */
export function foldCase(schema: z.core.$ZodType, data: unknown, path: readonly PropertyKey[] = []): unknown {
  const schemas = schemasAt(schema, path);
  if (typeof data === "string")
    return inOwnCase(
      data,
      schemas.flatMap((each) => (each instanceof z.ZodEnum ? each.options.map(String) : [])),
    );
  if (typeof data !== "object" || data === null || schemas.length === 0) return data;
  if (Array.isArray(data)) return data.map((item, at) => foldCase(schema, item, [...path, at]));
  const keys = keysAt(schema, path).filter((key) => !Object.hasOwn(data, key));
  return Object.fromEntries(
    Object.entries(data).map(([given, value]) => {
      const key = inOwnCase(given, keys);
      return [key, foldCase(schema, value, [...path, key])];
    }),
  );
}

/** The same as a JSON Schema, for editors. */
export function jsonSchema(): object {
  const kinds = Object.entries(SCHEMAS).map(([name, schema]) =>
    (schema as z.ZodObject).extend({ physics: z.literal(name) }),
  );
  return { title: "A ritzfem problem file", ...z.toJSONSchema(z.union(kinds), { target: "draft-7", reused: "ref" }) };
}
