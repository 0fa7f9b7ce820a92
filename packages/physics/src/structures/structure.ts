// Structures: solids, shells and beams in one model, with a displacement at every node and a rotation at those of shells and beams.

import type { Solution } from "@ritzfem/analysis";
import {
  type Formulation,
  fail,
  type Outputs,
  type Physics,
  solveWith,
  sumOf,
  within,
} from "@ritzfem/analysis/internal";
import { attempt, requireChoice } from "@ritzfem/base";
import type { FieldOptions } from "@ritzfem/dof";
import type { KinematicsOptions } from "@ritzfem/dof/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import {
  blockOf,
  hasLowerCells,
  holds,
  isSerendipity,
  lowerGroupsIn,
  nodalBasis,
  sortedSet,
} from "@ritzfem/mesh/internal";
import {
  bodyConditions,
  CONNECTOR_CONDITIONS,
  connectorSpaceOf,
  springLinesOf,
} from "../interactions/connectors/index.ts";
import { connectionsOf, placeOfCondition } from "../interactions/depictions.ts";
import { addInteractions } from "../interactions/index.ts";
import { addJoints } from "../interactions/joints.ts";
import { areProportional, checkDamping, historyOf, isIncremental, isLarge } from "../solids/solid.ts";
import { assignedIn, CELL_NAMES, cellsIn, checkedAssignment, dimensionOf, marksOf } from "./assignment.ts";
import { beams } from "./beams/beams.ts";
import type { Assigned, Family } from "./body.ts";
import { addStructureConditions, STRUCTURE_CONDITIONS } from "./conditions.ts";
import { STRUCTURE_DEPICTIONS } from "./depictions.ts";
import { drawnOf } from "./drawn.ts";
import type { StructureProblem } from "./problem.ts";
import { resultsOf } from "./results.ts";
import { shells } from "./shells/shells.ts";
import { solids } from "./solids.ts";
import { thinSizesOf } from "./thin-sizes.ts";

const FAMILIES: readonly Family[] = [solids, shells, beams];
const RESERVED = ["strain", "stress", "vonMises", "contactPressure"];
const YIELDING = [...new Set(FAMILIES.flatMap(({ derived }) => derived))].filter((name) => !RESERVED.includes(name));

function byFamily({ mesh }: StructureProblem, assigned: readonly Assigned[]): [Family, Assigned[]][] {
  return FAMILIES.map((family): [Family, Assigned[]] => [
    family,
    assigned.filter((each) => dimensionOf(mesh, each) === family.dimension),
  ]).filter(([, own]) => own.length > 0);
}

/** The displacement and the rotation have one order, since the elements of shells and beams need that. */
function spaceOf(problem: StructureProblem): ReturnType<Physics["space"]> {
  const { mesh } = problem;
  const assigned = assignedIn(problem);
  const families = byFamily(problem, assigned);
  const turning = cellsIn(families.flatMap(([family, own]) => own.filter(({ material }) => family.rotates(material))));
  const orders = assigned
    .flatMap(({ cells }) => [cells[0], cells[cells.length - 1]])
    .map((cell) => nodalBasis(blockOf(mesh, cell).type).order);
  const order = problem.order ?? Math.max(mesh.plain.order, ...new Set(orders));
  // A node may have springs and masses alone.
  const springs =
    attempt(() => lowerGroupsIn(mesh, springLinesOf(problem)).filter((name) => hasLowerCells(mesh, name))) ?? [];
  const fields: Record<string, FieldOptions> = {
    u: {
      components: 3,
      test: "v",
      order,
      ...(springs.length > 0 && {
        on: [new Region({ cells: mesh.plain.cells() }), new Region({ cells: cellsIn(assigned) }), ...springs],
      }),
    },
    ...(turning.length > 0 && { rotation: { components: 3, order, on: new Region({ cells: turning }) } }),
    ...Object.assign({}, ...families.map(([family, own]) => family.internalFields?.(own, problem, order))),
  };
  // A quadrilateral shell with no node at its centre locks when it is thin.
  const hasShells = families.some(([family]) => family === shells);
  return {
    fields,
    ...(hasShells && { serendipity: mesh.dimension === 3 && isSerendipity(mesh.plain.blocks) && "solids" }),
  };
}

function kinematicsOf(problem: StructureProblem, cells: Int32Array): KinematicsOptions {
  const families = byFamily(problem, assignedIn(problem, cells));
  const hinged = sortedSet(...families.map(([family, own]) => family.hingedCells?.(own, problem) ?? []));
  const turning = families.flatMap(([family, own]) => own.filter(({ material }) => family.rotates(material)));
  return {
    solid: cellsIn(families.flatMap(([family, own]) => (family === solids ? own : []))),
    bending: cellsIn(turning).filter((cell) => !holds(hinged, cell)),
    hinged,
    ...connectorSpaceOf(problem),
  };
}

function checkKeys({ mesh }: StructureProblem, assigned: Assigned): void {
  const { material, cells } = assigned;
  const dimension = dimensionOf(mesh, assigned);
  const family = FAMILIES.find((each) => each.dimension === dimension);
  const cell = `cell ${mesh.cellNumber(cells[0])} of ${mesh.name}`;
  if (!family) fail(`A material cannot be given for ${CELL_NAMES[dimension]}, such as ${cell}.`);
  const stray = Object.entries(material).find(
    ([key, value]) => key !== "on" && value !== undefined && !family.keys.includes(key),
  )?.[0];
  if (stray === undefined) return;
  const meant = FAMILIES.filter(({ keys }) => keys.includes(stray)).map((each) => CELL_NAMES[each.dimension]);
  if (meant.length === 0) requireChoice("key", stray, ["on", ...family.keys]);
  fail(`"${stray}" is for ${meant.join(" and ")}, but this material is on ${CELL_NAMES[dimension]}, such as ${cell}.`);
}

function formulate(model: Formulation, problem: StructureProblem): Outputs {
  const { mesh, materials, warming, parameters = {} } = problem;
  const assigned = checkedAssignment(model, problem);
  for (const each of assigned) within(each.material, () => checkKeys(problem, each));
  const expands = materials.some(
    ({ expansion, layers = [] }) => expansion !== undefined || layers.some((layer) => layer.expansion !== undefined),
  );
  if (warming !== undefined && !expands)
    model.warnings.add('"warming" has no effect, as no material has an "expansion".', materials);
  checkDamping(model, problem);
  model.traits.largeDisplacement = isLarge(problem);
  const rotates = model.role.fields.includes("rotation");
  if (model.traits.largeDisplacement && rotates) model.finiteRotations();
  const families = byFamily(problem, assigned);
  const thin = marksOf(mesh, cellsIn(families.flatMap(([family, own]) => (family === solids ? [] : own))));
  if (
    model.role.presence?.arrivals.some(({ cells, values }) => cells.some((cell) => thin[cell]) && values.some(Boolean))
  )
    fail(
      'Shells and beams cannot come in free of strain once the model has moved. Keep them in "without", or model the part as a solid.',
    );
  const bodies = families.flatMap(([family, own]) => family.formulate(model, problem, own));
  addStructureConditions(model, bodyConditions(problem.conditions), bodies);
  const joined = { model, depth: form`1`, axisymmetric: false, sizes: thinSizesOf(model, assigned) };
  const { gauges } = addInteractions(problem.interactions, { ...joined, physics: structure, bodies });
  addJoints(joined);
  for (const body of bodies) body.finish?.();
  model.traits.preloaded = true;
  model.traits.listsParticipation = true;
  model.regions = assigned.length > 1 ? assigned.map(({ cells }) => new Region({ cells })) : [];
  model.traits.rigidMotions = { displacement: "u", ...(rotates && { rotation: "rotation" }) };
  const inBodies = marksOf(mesh, cellsIn(assigned));
  const { inMode, completed, ...results } = resultsOf(
    mesh,
    bodies,
    YIELDING.filter((name) => name in parameters),
    model.subdomain.cells().filter((cell) => !inBodies[cell]),
  );
  const isProportional =
    warming === undefined &&
    areProportional(materials) &&
    !model.traits.largeDisplacement &&
    materials.every(({ warmingGradient }) => warmingGradient === undefined);
  return {
    ...results,
    ...drawnOf(bodies, results.derived),
    ...(!isProportional && { inMode: (changeOf) => inMode((result, elastic = result) => changeOf(elastic)) }),
    // A report holds in every step, although a contact may not.
    completed: (names, changeOf) => ({
      ...(model.role.inStep && { contactPressure: names.contactPressure ?? 0 }),
      ...completed?.(names, model.traits.largeDisplacement ? changeOf : undefined),
    }),
    internal: model.role.fields.filter((name) => name !== "u" && name !== "rotation"),
    onDemand: families.flatMap(([{ onDemand }]) => onDemand),
    apart: cellsIn(bodies.filter(({ dimension }) => dimension === 1)),
    // The middle of a shell has no bending stress, and the gradient of a rigid motion differs from facet to facet.
    ...(families[0][0] === shells
      ? { flux: "[stressTop, stressBottom]", strain: "[strainTop, strainBottom]" }
      : { flux: "stress", strain: "strain" }),
    gauges,
    internalForce: sumOf(bodies.map(({ internalForce }) => internalForce)),
  };
}

export const structure: Physics<StructureProblem> = {
  keys: ["materials", "largeDisplacement", "warming", "damping", "interactions"],
  derived: RESERVED,
  yielding: YIELDING,
  sectionKeys: ["thickness", "layers", "section", "area"],
  conditionKeys: () => [...STRUCTURE_CONDITIONS, ...CONNECTOR_CONDITIONS],
  placeOf: placeOfCondition,
  connections: connectionsOf,
  vectorComponents: 3,
  depictions: STRUCTURE_DEPICTIONS,
  space: spaceOf,
  kinematics: kinematicsOf,
  history: historyOf,
  hasRates: ({ materials }) =>
    materials.some(
      ({ density, layers = [] }) => density !== undefined || layers.some((layer) => layer.density !== undefined),
    ),
  isIncremental,
  hasParts: true,
  inertial: true,
  formulate,
};

/**
 * Solves for the displacement `u` and the `rotation` of solids, shells and beams, and derives their stresses and section forces.
 *
 * ```ts
 * solveStructure({
 *   mesh: rectangle({ size: [1000, 500], cells: [16, 8] }),
 *   materials: [{ young: 210e3, poisson: 0.3, thickness: 5 }],
 *   conditions: [{ on: "boundary", displacement: [0, 0, 0] }, { pressure: 1e-3 }],
 * });
 * ```
 */
export function solveStructure(problem: StructureProblem): Solution<number[]> {
  return solveWith(structure, problem);
}
