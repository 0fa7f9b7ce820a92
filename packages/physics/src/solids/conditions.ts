// The supports and the loads of a solid.

import type { Located } from "@ritzfem/analysis";
import { type Formulation, fail, requireWhole } from "@ritzfem/analysis/internal";
import { integrate } from "@ritzfem/assembly";
import { inspect } from "@ritzfem/assembly/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { Region } from "@ritzfem/mesh";
import { warnOfLoadAtEachNode } from "../point-loads.ts";
import { sharesAlongEdges } from "./edge-shares.ts";
import { type ElasticMaterial, frameOf, requireAxes } from "./materials.ts";
import type { Response, SolidModel } from "./response.ts";

/** A support or a load. */
export interface ElasticCondition extends Located {
  /** A vector, or some of `{ x, y, z }`. */
  readonly displacement?: Quantity;
  /** Positive pushes on the body. At large strain it follows the surface. */
  readonly pressure?: Quantity;
  /** Per area. */
  readonly traction?: Quantity;
  /** Per volume. */
  readonly bodyForce?: Quantity;
  /** The acceleration of gravity. */
  readonly gravity?: Quantity;
  /** Turning at `speed`, in radians per time, about a line. The default axis is z, or y if the model is axisymmetric. */
  readonly centrifugal?: { readonly speed: Quantity; readonly axis?: Quantity; readonly center?: Quantity };
  /** At a point, or at each selected node. */
  readonly force?: Quantity;
  /** Spread evenly over the selection's cells, or else its sides, its edges or its nodes. */
  readonly totalForce?: Quantity;
  /** A rigid shape that these sides may touch, without friction: the distance from it, negative inside. */
  readonly contact?: Quantity;
  /** The frame of `displacement`, `force`, `totalForce` and `traction`: its first axis, and a vector in the plane of its first two. */
  readonly axes?: Quantity;
}

interface Solid {
  readonly kind: SolidModel;
  readonly depth: Form;
  readonly materials: readonly ElasticMaterial[];
  readonly response: Response;
}

export const ELASTIC_CONDITIONS = [
  "displacement",
  "pressure",
  "traction",
  "bodyForce",
  "gravity",
  "centrifugal",
  "force",
  "totalForce",
  "contact",
];

const isNegligible = (value: number): boolean => Math.abs(value) < 1e-9;

/** Per mass. At large strain, the radius is that of the deformed body. */
function centrifugalOf(
  model: Formulation,
  { kind, response }: Solid,
  given: NonNullable<ElasticCondition["centrifugal"]>,
): Form {
  requireKnownKeys(given, ["speed", "axis", "center"]);
  const axis = model.shaped(given.axis ?? (kind === "axisymmetric" ? [0, 1, 0] : [0, 0, 1]), "axis", 3);
  const center = model.shaped(given.center ?? [0, 0, 0], "center", 3);
  model.require(axis, undefined, "The axis", "a direction", (entries) => Math.hypot(...entries) > 0);
  const along = form`${axis} / norm(${axis})`;
  if (kind === "axisymmetric") {
    const isY = ([x, , z]: number[]): boolean => isNegligible(x) && isNegligible(z);
    model.require(along, undefined, "In an axisymmetric model, the axis", "y", isY);
    model.require(center, undefined, "In an axisymmetric model, the center", "on the y axis", isY);
  } else if (kind !== "solid") {
    const fits = ([x, y, z]: number[]): boolean => isNegligible(z) || isNegligible(Math.hypot(x, y));
    model.require(along, undefined, "In a plane model, the axis", "z or in the plane", fits);
  }
  const displacement = kind === "solid" ? form`u` : form`[u[0], u[1], 0]`;
  const arm = form`[x, y, z] + ${response.large ? displacement : form`[0, 0, 0]`} - ${center}`;
  const pull = form`${model.shaped(given.speed, "speed")}^2 * (${arm} - dot(${arm}, ${along}) * ${along})`;
  return kind === "solid" ? pull : form`[${pull}[0], ${pull}[1]]`;
}

/** The rows are the axes. */
function localFrame(model: Formulation, axes: Quantity): Form {
  const { mesh } = model.space;
  if (inspect(mesh, model.quantity(axes)).shape.join() !== "2,3") fail('"axes" must be two vectors of three.');
  // Axes that vary need a meaning only where the condition acts, so only constant ones are checked here.
  if (inspect(mesh, model.quantity(axes)).constant) requireAxes(model, axes, undefined, mesh.dimension === 2);
  const R = frameOf(model.quantity(axes));
  return mesh.dimension === 3 ? R : form`[[${R}[0, 0], ${R}[0, 1]], [${R}[1, 0], ${R}[1, 1]]]`;
}

function addTotalForce(model: Formulation, kind: SolidModel, condition: Located, total: Form): void {
  const { space } = model;
  const { mesh } = space;
  if (condition.at !== undefined) {
    model.load(condition, total, "totalForce");
    return;
  }
  const on = condition.on ?? fail('totalForce needs "on" or "at".');
  requireWhole(mesh, "totalForce");
  const { cells, sides, edges } = mesh.region(on);
  if (cells.length + sides.length > 0) {
    const measure = model.measure(cells.length > 0 ? "cells" : "sides", condition, "totalForce");
    const radius = kind === "axisymmetric" ? form`x` : form`1`;
    const loaded = new Region(
      cells.length > 0 ? { cells: model.subdomain.cells(on) } : { sides: model.subdomain.sides(on) },
    );
    const size = integrate(mesh, cells.length > 0 ? form`${radius} * dx(${loaded})` : form`${radius} * ds(${loaded})`);
    const weight = size > 0 ? form`${radius} / ${size}` : form`1 / ${mesh.measure(loaded)}`;
    model.add(form`-dot(${total}, v) * ${weight} * ${measure}`);
  } else if (edges.length > 0) model.load(condition, form`${total} * ${sharesAlongEdges(space, edges)}`, "totalForce");
  else model.load(condition, form`${total} / ${space.nodesOn(on).length}`, "totalForce");
}

export function addElasticConditions(
  model: Formulation,
  conditions: readonly ElasticCondition[] | undefined,
  solid: Solid,
): void {
  const { kind, depth, materials, response } = solid;
  const { mesh } = model.space;
  model.each(conditions, ELASTIC_CONDITIONS, ["on", "at", "axes"], (condition) => {
    const { displacement, pressure, traction, bodyForce, gravity, centrifugal, force, totalForce, contact } = condition;
    const spread = (load: Form, over: "cells" | "sides", name: string): void => {
      const term = form`-dot(${load}, v) * ${depth} * ${model.measure(over, condition, name)}`;
      if (response.large && ["pressure", "centrifugal"].includes(name)) model.addFollowerLoad(term);
      else model.add(term);
    };
    const vector = (value: Quantity, name: string): Form => model.shaped(value, name, mesh.dimension);
    const timesDensity = (value: Form): Form => form`${model.property(materials, "density")} * ${value}`;
    const frame = condition.axes === undefined ? undefined : localFrame(model, condition.axes);
    const turned = (value: Form): Form => (frame ? form`dot(${value}, ${frame})` : value);
    if (frame && (bodyForce ?? gravity) !== undefined) fail('"axes" is for a displacement, a force or a traction.');
    if (frame && (displacement ?? force ?? totalForce ?? traction) === undefined)
      model.warnings.add('"axes" has no effect here: it is for a displacement, a force or a traction.', condition);
    if (displacement !== undefined) model.fixComponents(condition, displacement, undefined, frame);
    if (contact !== undefined) {
      requireWhole(mesh, "contact");
      model.measure("sides", condition, "contact");
      const distance = typeof contact === "function" ? contact : model.shaped(contact, "contact");
      const area = response.large ? form`${depth} * norm(${response.normal})` : depth;
      const on = condition.on as Selector;
      model.inequalities.obstacles.push({ item: condition, on, distance, area, follows: response.large });
    }
    if (force !== undefined) {
      const load = turned(model.quantity(force));
      model.load(condition, load, "force");
      warnOfLoadAtEachNode(
        model,
        condition,
        "force",
        load,
        'To spread a force over the group, give it as "totalForce".',
      );
    }
    if (totalForce !== undefined) addTotalForce(model, kind, condition, turned(vector(totalForce, "totalForce")));
    if (pressure !== undefined)
      spread(form`-${model.shaped(pressure, "pressure")} * ${response.normal}`, "sides", "pressure");
    if (traction !== undefined) spread(turned(vector(traction, "traction")), "sides", "traction");
    if (bodyForce !== undefined) spread(vector(bodyForce, "bodyForce"), "cells", "bodyForce");
    if (gravity !== undefined) spread(timesDensity(vector(gravity, "gravity")), "cells", "gravity");
    if (centrifugal) spread(timesDensity(centrifugalOf(model, solid, centrifugal)), "cells", "centrifugal");
  });
}
