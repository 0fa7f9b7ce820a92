// Forces that are given whole: at each node, or for a group.

import type { Located } from "@ritzfem/analysis";
import { anywhere, type Formulation, fail, requireWhole } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { spreadMoment } from "../../interactions/connectors/mean-motion.ts";
import { warnOfLoadAtEachNode } from "../../point-loads.ts";
import { shareOfEachNode, sizeOf, variesInSpace, weightedShare } from "../../spread-loads.ts";
import { sharesAlongEdges } from "../edge-shares.ts";
import type { Apply, Setting } from "./condition.ts";
import { turned, vectorOf } from "./condition.ts";

export const force: Apply = (value, setting) => {
  const { model, condition } = setting;
  const load = turned(model.quantity(value), setting);
  model.load(condition, load, "force");
  warnOfLoadAtEachNode(model, condition, "force", load, 'To spread a force over the group, give it as "totalForce".');
};

/** The measure of some cells or sides, as a fraction of their whole volume or area. */
function evenShare({ model, kind, depth, condition }: Setting, part: "cells" | "sides", on: Selector): Form {
  const measure = model.measure(part, condition, "totalForce");
  if (kind !== "axisymmetric" && variesInSpace(model, depth)) return weightedShare(model, part, on, depth);
  const radius = kind === "axisymmetric" ? form`x` : form`1`;
  const size = sizeOf(model, part, on, radius);
  // The axis has no area, and takes the force evenly along its length.
  return size > 0 ? form`${radius} / ${size} * ${measure}` : form`1 / ${sizeOf(model, part, on, form`1`)} * ${measure}`;
}

/** Spreads a total along the edges of a selection, or else over its nodes. */
export function addForceOnEdgesOrNodes(
  model: Formulation,
  condition: Located,
  total: Form,
  key: string,
  field: string,
): void {
  const { space } = model;
  const { mesh } = space;
  const on = condition.on as Selector;
  const { edges, nodes } = mesh.region(on);
  if (!anywhere(mesh, edges.length > 0)) {
    model.load(condition, shareOfEachNode(model, condition, total, field), key, field);
    return;
  }
  requireWhole(mesh, `a ${key} on edges`);
  const along = new Set(mesh.nodes(new Region({ edges })));
  if (Array.isArray(on) && nodes.some((node) => !along.has(node)))
    fail(`${key} cannot be spread over edges and single nodes together. Give each its own.`);
  model.load(condition, form`${total} * ${sharesAlongEdges(space, edges)}`, key, field);
}

export const totalForce: Apply = (value, setting) => {
  const { model, condition } = setting;
  const total = turned(vectorOf(value, setting), setting);
  const { mesh } = model.space;
  if (condition.at !== undefined) {
    model.load(condition, total, "totalForce", "u");
    return;
  }
  const on = condition.on ?? fail('totalForce needs "on" or "at".');
  const { cells, sides } = mesh.region(on);
  const part = anywhere(mesh, cells.length > 0) ? "cells" : anywhere(mesh, sides.length > 0) && "sides";
  if (part) model.add(form`-dot(${total}, v) * ${evenShare(setting, part, on)}`);
  else addForceOnEdgesOrNodes(model, condition, total, "totalForce", "u");
};

/** The whole moment on a group. In a plane model it is a number. */
export const moment: Apply = (value, setting) => {
  const { model, condition, kind, depth } = setting;
  if (kind === "axisymmetric") fail("An axisymmetric model cannot take a moment.");
  const on =
    condition.on ?? fail('A solid has no rotation at a point, so a moment is spread over a group, and needs "on".');
  spreadMoment(
    model,
    on,
    kind === "solid" ? turned(vectorOf(value, setting), setting) : model.shaped(value, "moment"),
    depth,
  );
};
