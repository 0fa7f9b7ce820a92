// How the nodes of a shell move, in the linear theory and at large displacement.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { NODAL_INCREMENT, NODAL_TURN, nodalTurnAfter, swingOf } from "../rotations.ts";

export interface Motion {
  /** Up to which order in the motion the strains hold. */
  readonly order: "first" | "second" | "exact";
  readonly displacement: Form;
  /** What the rotation of a node adds to a vector there. */
  swing(arm: Form): Form;
}

/** The motion that a shell's strains are of, and the one whose second derivatives are its stress stiffness. */
export interface Theory {
  readonly actual: Motion;
  readonly perturbed: Motion;
}

export const SMALL_DISPLACEMENT: Theory = {
  actual: { order: "first", displacement: form`u`, swing: (arm) => form`cross(rotation, ${arm})` },
  perturbed: {
    order: "second",
    displacement: form`u`,
    swing(arm) {
      const turned = form`cross(rotation, ${arm})`;
      return form`${turned} + cross(rotation, ${turned}) / 2`;
    },
  },
};

/** In a stress stiffness, the unknowns are a change from the preloaded state, which `previous` stands for. */
const PERTURBED_TURN = nodalTurnAfter(form`${NODAL_INCREMENT} + previous(rotation)`);

export const LARGE_DISPLACEMENT: Theory = {
  actual: { order: "exact", displacement: form`u`, swing: (arm) => swingOf(NODAL_TURN, arm) },
  perturbed: { order: "exact", displacement: form`previous(u) + u`, swing: (arm) => swingOf(PERTURBED_TURN, arm) },
};
