// The stress stiffness of the rigid links by which a tie bridges a gap at small displacement.

import { procedureOf } from "@ritzfem/analysis/internal";
import type { Point, Sum } from "@ritzfem/assembly/internal";
import { Connectors } from "./connectors/connectors.ts";
import { pendulumOf } from "./connectors/levers.ts";
import { AXES } from "./connectors/values.ts";
import type { TieSetting } from "./tie-setting.ts";

export interface TieLink {
  /** From the other side to the node that follows. */
  readonly arm: Point;
  /** About each axis, as a sum of DOFs. */
  readonly rotation: readonly Sum[];
}

export function addLinkStiffness(
  setting: TieSetting,
  nodes: ReadonlyMap<number, { readonly link?: () => TieLink | undefined }>,
): void {
  const { model, field } = setting;
  const perturbs = "perturb" in procedureOf(model.problem.analysis);
  if (field.components === 1 || !perturbs || setting.finite) return;
  const links = [...nodes].flatMap(([node, tied]) => {
    const link = tied.link?.();
    return link ? { node, ...link } : [];
  });
  if (links.length === 0) return;
  model.addStressElements((preload) => {
    const passed = new Connectors(model).passedForces(preload);
    return links.map(({ node, arm, rotation }) => {
      const force = AXES.map((axis) => (axis < field.components ? passed[setting.dofOf(node, axis)] : 0));
      return pendulumOf(
        rotation.map((sum) => [...sum]),
        [{ force, arm }],
      );
    });
  });
}
