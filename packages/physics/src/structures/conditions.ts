// The supports and the loads of a structure. One that is spread goes to each body that its selection has cells or sides of.
import { type Formulation, fail } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { blockOf, cellOfSide, nodalBasis, referenceCell, VertexSets } from "@ritzfem/mesh/internal";
import { spreadMoment } from "../interactions/connectors/mean-motion.ts";
import { warnOfLoadAtEachNode } from "../point-loads.ts";
import { addForceOnEdgesOrNodes } from "../solids/conditions/forces.ts";
import { localFrame } from "../solids/conditions/index.ts";
import { sizeOf } from "../spread-loads.ts";
import { CELL_NAMES, marksOf } from "./assignment.ts";
import type { Body, Place, SpreadKey } from "./body.ts";
import type { StructureCondition } from "./problem.ts";
import { addSpreadMoment, measureOf } from "./thin-loads.ts";

interface Setting {
  readonly model: Formulation;
  readonly bodies: readonly Body[];
  readonly condition: StructureCondition;
  /** The rows are the condition's `axes`. */
  readonly frame: Form | undefined;
  readonly key: string;
}

type Apply = (value: Quantity, setting: Setting) => void;
type Reached = Place & { readonly body: Body };

const WHERE: Readonly<Record<SpreadKey, string>> = {
  pressure: "shells, their edges and the sides of solids",
  traction: "shells, their edges and the sides of solids",
  lineLoad: "beams and the edges of shells",
  lineMoment: "beams and the edges of shells",
  bodyForce: "cells",
  gravity: "cells",
  centrifugal: "cells",
  contact: "the sides of solids",
};

/** What a selection has of each body that `takes` it. A side that one of the cells lies on counts once, as that cell. */
function reachOf(
  { model, bodies }: Setting,
  on: Selector,
  takes: (body: Body, part: Place["part"]) => boolean,
): Reached[] {
  const { subdomain } = model;
  const { mesh } = subdomain;
  const region = mesh.region(subdomain.resolve(on));
  const covered = new VertexSets();
  const ofCells = bodies.flatMap((body): Reached[] => {
    const marks = marksOf(mesh, body.cells);
    const cells = takes(body, "cells") ? region.cells.filter((cell) => marks[cell]) : new Int32Array();
    for (const cell of region.sides.length > 0 && body.dimension < 3 ? cells : []) {
      const corners = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape).vertices.length;
      covered.give(mesh.cellNodes(cell).slice(0, corners), cell);
    }
    return cells.length > 0 ? [{ body, part: "cells", on: new Region({ cells }) }] : [];
  });
  const free = subdomain
    .sides(new Region({ sides: region.sides }))
    .filter((side) => covered.find(mesh.sideVertices(side)) < 0);
  const ofSides = bodies.flatMap((body): Reached[] => {
    const marks = marksOf(mesh, body.cells);
    const sides = takes(body, "sides") ? free.filter((side) => marks[cellOfSide(side)]) : new Int32Array();
    return sides.length > 0 ? [{ body, part: "sides", on: new Region({ sides }) }] : [];
  });
  return [...ofCells, ...ofSides];
}

const spread: Apply = (value, setting) => {
  const { bodies, condition, frame } = setting;
  const key = setting.key as SpreadKey;
  const takes = (body: Body, part: Place["part"]): boolean => body.takes[part].includes(key);
  if (condition.at !== undefined) fail(`${key} is spread over ${WHERE[key]}, so it needs "on" and not "at".`);
  const everywhere = bodies.flatMap((body): Reached[] =>
    takes(body, "cells") ? [{ body, part: "cells", on: new Region({ cells: body.cells }) }] : [],
  );
  if (condition.on === undefined && everywhere.length === 0) fail(`${key} needs "on", to name where it acts.`);
  for (const group of [condition.on ?? []].flat() as Selector[])
    if (reachOf(setting, group, takes).length === 0) fail(`${key} acts on ${WHERE[key]}, but "${group}" has none.`);
  for (const { body, ...place } of condition.on === undefined ? everywhere : reachOf(setting, condition.on, takes))
    body.addLoad(key, value, place, frame);
};

function vectorOf(value: Quantity, { model, key, frame }: Setting): Form {
  const vector = model.shaped(value, key, 3);
  return frame ? form`dot(${vector}, ${frame})` : vector;
}

function requireRotation({ model, key }: Setting): void {
  if (!model.role.fields.includes("rotation"))
    fail(`"${key}" needs shells or beams, as solids, trusses and membranes have no rotation.`);
}

/** A moment on a group that has a node without a rotation is spread over it as forces. It tells whether it was. */
function addMomentWithoutRotations(moment: Form, setting: Setting): boolean {
  const { model, condition } = setting;
  const { space } = model;
  const turning = space.fields.find(({ name }) => name === "rotation")?.firstDof;
  const moving = space.field("u").firstDof;
  const lacks = (node: number): boolean => moving[node] >= 0 && (!turning || turning[node] < 0);
  if (condition.on === undefined || (turning && !space.nodesOn(condition.on).some(lacks))) {
    requireRotation(setting);
    return false;
  }
  spreadMoment(model, condition.on, moment, form`1`);
  return true;
}

/** Spreads a total evenly over the cells or the sides of a selection, which must be alike, and tells whether it has any. */
function addTotal(total: Form, setting: Setting, testOf: (body: Body) => Form | undefined): boolean {
  const { model, condition, key } = setting;
  const on = condition.on ?? fail(`${key} needs "on" or "at".`);
  const places = reachOf(setting, on, (body, part) => part === "cells" || body.dimension > 1);
  const dimensions = new Set(places.map(({ body, part }) => body.dimension - Number(part === "sides")));
  if (dimensions.size > 1)
    fail(
      `${key} cannot be spread over ${[...dimensions].map((each) => CELL_NAMES[each]).join(" and ")} together. Give each its own.`,
    );
  const size = places.reduce((sum, place) => sum + sizeOf(model, place.part, place.on, form`1`), 0);
  for (const { body, part, on: own } of places) {
    const test = testOf(body) ?? fail(`${key} acts on shells and beams, but the selection has other cells.`);
    const alongLine = key === "totalForce" ? "lineLoad" : "lineMoment";
    const place = { part, on: own };
    if (body.dimension === 1) body.addLoad(alongLine, form`${total} / ${size}`, place, undefined);
    else if (key === "totalMoment") addSpreadMoment(model, form`${total} / ${size}`, measureOf(place));
    else model.add(form`-dot(${total}, ${test}) / ${size} * ${measureOf(place)}`);
  }
  return places.length > 0;
}

function total(field: "u" | "rotation", testOf: (body: Body) => Form | undefined): Apply {
  return (value, setting) => {
    const { model, condition, key } = setting;
    const load = vectorOf(value, setting);
    if (field === "rotation" && addMomentWithoutRotations(load, setting)) return;
    if (condition.at !== undefined) model.load(condition, load, key, field);
    else if (!addTotal(load, setting, testOf)) addForceOnEdgesOrNodes(model, condition, load, key, field);
  };
}

function atEachNode(field: "u" | "rotation", instead: string): Apply {
  return (value, setting) => {
    const { model, condition, key } = setting;
    const load = vectorOf(value, setting);
    if (field === "rotation" && addMomentWithoutRotations(load, setting)) return;
    model.load(condition, load, key, field);
    warnOfLoadAtEachNode(
      model,
      condition,
      key,
      load,
      `To spread a ${key} over the group, give it as "${instead}".`,
      field,
    );
  };
}

/** Each by its key. */
const CONDITIONS: Readonly<Record<string, Apply>> = {
  displacement: (value, { model, condition, frame }) => model.fixComponents(condition, value, "u", frame),
  rotation(value, setting) {
    requireRotation(setting);
    setting.model.fixComponents(setting.condition, value, "rotation", setting.frame);
  },
  force: atEachNode("u", "totalForce"),
  moment: atEachNode("rotation", "totalMoment"),
  totalForce: total("u", ({ motion }) => motion),
  totalMoment: total("rotation", ({ turning }) => turning),
  ...Object.fromEntries(Object.keys(WHERE).map((key) => [key, spread])),
};

export const STRUCTURE_CONDITIONS = Object.keys(CONDITIONS);

function checkAxes(model: Formulation, condition: StructureCondition): void {
  const has = (key: string): boolean => condition[key as keyof StructureCondition] !== undefined;
  const global = ["bodyForce", "gravity"].find(has);
  if (global) fail(`"${global}" is always along x, y and z, so it takes no "axes".`);
  if (STRUCTURE_CONDITIONS.filter(has).every((key) => ["pressure", "centrifugal", "contact"].includes(key)))
    model.warnings.add('"axes" has no effect here: it is for a motion, a force or a moment.', condition);
}

export function addStructureConditions(
  model: Formulation,
  conditions: readonly StructureCondition[] | undefined,
  bodies: readonly Body[],
): void {
  model.each(conditions, STRUCTURE_CONDITIONS, ["on", "at", "axes"], (condition) => {
    const frame = condition.axes === undefined ? undefined : localFrame(model, condition.axes);
    if (frame) checkAxes(model, condition);
    for (const [key, apply] of Object.entries(CONDITIONS)) {
      const value = condition[key as keyof StructureCondition];
      if (value !== undefined) apply(value as Quantity, { model, bodies, condition, frame, key });
    }
  });
}
