// Forces that are given whole: at each node, or for a group.

import { anywhere, fail, requireWhole } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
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

export const totalForce: Apply = (value, setting) => {
  const { model, condition } = setting;
  const total = turned(vectorOf(value, setting), setting);
  const { space } = model;
  const { mesh } = space;
  if (condition.at !== undefined) {
    model.load(condition, total, "totalForce");
    return;
  }
  const on = condition.on ?? fail('totalForce needs "on" or "at".');
  const { cells, sides, edges, nodes } = mesh.region(on);
  const part = anywhere(mesh, cells.length > 0) ? "cells" : anywhere(mesh, sides.length > 0) && "sides";
  if (part) model.add(form`-dot(${total}, v) * ${evenShare(setting, part, on)}`);
  else if (anywhere(mesh, edges.length > 0)) {
    requireWhole(mesh, "a totalForce on edges");
    const along = new Set(mesh.nodes(new Region({ edges })));
    if (Array.isArray(on) && nodes.some((node) => !along.has(node)))
      fail("totalForce cannot be spread over edges and single nodes together. Give each its own.");
    model.load(condition, form`${total} * ${sharesAlongEdges(space, edges)}`, "totalForce");
  } else model.load(condition, shareOfEachNode(model, condition, total), "totalForce");
};
