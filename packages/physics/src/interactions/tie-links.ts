// The stress stiffness of the rigid links by which a tie bridges a gap.

import { fail, procedureOf, rounded } from "@ritzfem/analysis/internal";
import { lengthOf, type Point, type Sum } from "@ritzfem/assembly/internal";
import { Connectors } from "./connectors/connectors.ts";
import { isLinearized, pendulumOf } from "./connectors/levers.ts";
import { AXES } from "./connectors/values.ts";
import type { TieSetting } from "./tie-setting.ts";

/** A link is long if it is beyond both these fractions: of the model's extent, and of a facet, whose chords leave gaps too. */
const LONG = { extent: 0.02, facet: 0.1 };

export interface TieLink {
  /** From the other side to the node that follows. */
  readonly arm: Point;
  /** About each axis, as a sum of DOFs. */
  readonly rotation: readonly Sum[];
  readonly facetSize: number;
}

/** Beside a law for large strain, it refuses long links, as their moments would not follow their turns. */
export function addLinkStiffness(
  setting: TieSetting,
  nodes: ReadonlyMap<number, { readonly link?: () => TieLink | undefined }>,
): void {
  const { model, field } = setting;
  const isLarge = model.traits.largeDisplacement && !isLinearized(model);
  const perturbs = "perturb" in procedureOf(model.problem.analysis);
  if (field.components === 1 || !(isLarge || perturbs)) return;
  const links = [...nodes].flatMap(([node, tied]) => {
    const link = tied.link?.();
    return link ? { node, ...link } : [];
  });
  if (links.length === 0) return;
  const { extent } = model;
  const long = links.find(
    ({ arm, facetSize }) => lengthOf(arm) > Math.max(LONG.extent * extent, LONG.facet * facetSize),
  );
  if (isLarge && long)
    fail(
      `Beside a law for large strain, a tie cannot bridge a gap of ${rounded(lengthOf(long.arm))}, as its rigid links hold only for small rotations. Close the gap, or mesh it.`,
    );
  if (!perturbs) return;
  model.addStressElements(({ forces }) => {
    const passed = new Connectors(model).passedForces(forces());
    return links.map(({ node, arm, rotation }) => {
      const force = AXES.map((axis) => (axis < field.components ? passed[setting.dofOf(node, axis)] : 0));
      return pendulumOf(
        rotation.map((sum) => [...sum]),
        [{ force, arm }],
      );
    });
  });
}
