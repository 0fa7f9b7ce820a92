// The sizes that a total load is divided by.

import type { Located } from "@ritzfem/analysis";
import { communicatorOf, type Formulation, fail, requireWhole, sumOver } from "@ritzfem/analysis/internal";
import { integrate } from "@ritzfem/assembly";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { MEMBERS } from "@ritzfem/mesh/internal";
import { loadedNodeCount } from "./point-loads.ts";

/** The integral of a weight over a kind's cells or sides in a selection. */
export function sizeOf({ subdomain }: Formulation, part: "cells" | "sides", on: Selector, weight: Form): number {
  const { mesh } = subdomain;
  const owned = communicatorOf(mesh)?.owned;
  const own = new Region({ [part]: subdomain[part](on).filter((member) => owned?.[MEMBERS[part].cell(member)] !== 0) });
  const [size] = sumOver(mesh, [
    integrate(mesh, part === "cells" ? form`${weight} * dx(${own})` : form`${weight} * ds(${own})`),
  ]);
  return size;
}

/** What each node of a selection takes of a total force. A point takes all of it. */
export function shareOfEachNode(model: Formulation, where: Located, total: Form): Form {
  const { on } = model.subdomain.located(where);
  if (on === undefined) return total;
  requireWhole(model.space.mesh, "a totalForce on nodes");
  return form`${total} / ${loadedNodeCount(model, on) || fail("totalForce has no node to act on in this selection.")}`;
}
