// Forces that are given whole: at each node, or for a group.

import { fail, requireWhole } from "@ritzfem/analysis/internal";
import { integrate } from "@ritzfem/assembly";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { warnOfLoadAtEachNode } from "../../point-loads.ts";
import { sharesAlongEdges } from "../edge-shares.ts";
import type { Apply } from "./condition.ts";
import { turned, vectorOf } from "./condition.ts";

export const force: Apply = (value, setting) => {
  const { model, condition } = setting;
  const load = turned(model.quantity(value), setting);
  model.load(condition, load, "force");
  warnOfLoadAtEachNode(model, condition, "force", load, 'To spread a force over the group, give it as "totalForce".');
};

export const totalForce: Apply = (value, setting) => {
  const { model, kind, condition } = setting;
  const total = turned(vectorOf(value, setting), setting);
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
};
