// The forces and moments that a shell's sections make of its strains.
import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { isIsotropic } from "../../solids/materials.ts";
import type { StructureMaterial } from "../problem.ts";
import { isotropicProperties, plainSection, type Section, sectionOf } from "./section.ts";
import type { Element, Strains } from "./strains.ts";
import { type Surface, transformed, unit } from "./surface.ts";

/**
 * A cell's shear stiffness is at most its bending stiffness over this multiple of its diameter squared (Lyly, Stenberg and
 * Vihinen, Comput. Methods Appl. Mech. Engrg. 110, 1993). That cures what locking is left, mainly in triangles of order 1, and
 * keeps the matrix of a very thin shell as well conditioned as that of a moderate one.
 */
const SHEAR_RELIEF = {
  triangle: [0, 0.07, 0.0005],
  quadrilateral: [0, 0.008, 0.00002],
};
/** The stiffness against drilling, as a fraction of the bending stiffness over the square of the cell's diameter. */
export const DRILLING = 0.1;
/** Within a tenth of a degree of the normal, x gives way to z as the first axis. */
const ALONG_NORMAL = Math.cos((0.1 * Math.PI) / 180);

/** The materials of some shells. */
export interface Sections {
  /** Whether all are one isotropic layer, so that the axes matter only to results. */
  readonly isotropic: boolean;
  /** The most layers that any has. */
  readonly layerCount: number;
  /** Undefined if no material has one. */
  readonly offset: Form | undefined;
  readonly gradient: Form | undefined;
  /** What is found from the section of each cell. */
  of(pick: (section: Section) => Form): Form;
  /** The rows are the section's first two axes, in the frame of the surface. */
  axesIn(surface: Surface): Form;
}

/** Materials of one isotropic layer share their formulas, so that hundreds of them cost no more than one. */
export function sectionsOf(model: Formulation, materials: readonly StructureMaterial[]): Sections {
  const isotropic = materials.every((material) => !material.layers && isIsotropic(model, material));
  const number = (
    key: "young" | "poisson" | "expansion" | "density" | "thickness" | "offset" | "warmingGradient",
  ): Form => form`${model.property(materials, (material) => model.shaped(material[key] ?? 0, key))}`;
  const ifAny = (key: "offset" | "warmingGradient"): Form | undefined =>
    materials.some((material) => material[key] !== undefined) ? number(key) : undefined;
  const shared = (): Section =>
    plainSection(
      isotropicProperties({
        young: number("young"),
        poisson: number("poisson"),
        expansion: number("expansion"),
        density: number("density"),
        thickness: number("thickness"),
      }),
    );
  const all = isotropic ? [shared()] : materials.map((material) => sectionOf(model, material));
  const gradient = ifAny("warmingGradient");
  return {
    isotropic,
    layerCount: Math.max(...all.map(({ plies }) => plies.length)),
    offset: ifAny("offset"),
    gradient: gradient && model.rampedWarming(gradient),
    // A property of the model would put each value in a scope of its own, where a laminate is worked out anew.
    of: (pick) =>
      all.length === 1
        ? pick(all[0])
        : form`${new Piecewise(all.map((section, at) => [at > 0 ? materials[at].on : undefined, pick(section)]))}`,
    axesIn({ normal, frame }) {
      const standard = form`if(abs(${normal}[0]) > ${ALONG_NORMAL}, [0, 0, 1], [1, 0, 0])`;
      const given = model.property(materials, ({ axes }) =>
        axes === undefined ? [0, 0, 0] : form`${model.quantity(axes)}[0]`,
      );
      const first = materials.some(({ axes }) => axes !== undefined)
        ? form`if(norm(${given}) > 0, ${given}, ${standard})`
        : standard;
      const along = unit(form`${frame} * ${first}`);
      return form`[${along}, [-${along}[1], ${along}[0]]]`;
    },
  };
}

/** The strains of the middle surface in some axes, as the lists that a section takes. */
export interface SectionStrains {
  readonly stretch: Form;
  readonly bend: Form;
  readonly shear: Form;
}

/** The forces and the moments about the middle surface, per length, in the same axes. */
export interface SectionForces {
  readonly force: Form;
  readonly moment: Form;
  readonly shear: Form;
}

export const asAngles = (strain: Form): Form => form`[${strain}[0, 0], ${strain}[1, 1], 2 * ${strain}[0, 1]]`;

/** With no `axes`, they stay in the frame of the surface. */
export function sectionStrainsOf(
  { membrane, bending, shear }: Pick<Strains, "membrane" | "bending" | "shear">,
  axes: Form | undefined,
): SectionStrains {
  const listed = (strain: Form): Form => asAngles(axes ? transformed(strain, axes) : strain);
  return {
    stretch: listed(membrane),
    bend: listed(bending),
    shear: axes ? form`${axes} * ${shear}` : shear,
  };
}

/** The stiffness of the section in bending and in shear along its axes, as one number each. */
export function typicalStiffnesses(sections: Sections): Form {
  return sections.of(
    ({ bending, shearing }) => form`[sqrt(${bending}[0, 0] * ${bending}[1, 1]), sqrt(det(${shearing}))]`,
  );
}

export function contractionOf(sections: Sections): Form {
  return sections.of(({ stretching }) => form`${stretching}[0, 1] / max(${stretching}[0, 0], ${stretching}[1, 1])`);
}

/** `warming` is that of the middle surface. Without one, the forces are those of the strains alone. */
export function sectionForcesOf(
  { shape, order }: Element,
  sections: Sections,
  { stretch, bend, shear }: SectionStrains,
  warming: Form | undefined,
): SectionForces {
  const { gradient = form`0` } = sections;
  const stiffnesses = sections.of(
    ({ stretching, coupling, bending, thermal }) => form`[${stretching}, ${coupling}, ${bending}, ${thermal}]`,
  );
  const thermal = warming
    ? form`[[${warming}, ${gradient}, 0], [0, ${warming}, ${gradient}]] * ${stiffnesses}[3]`
    : form`[[0, 0, 0], [0, 0, 0]]`;
  const typical = typicalStiffnesses(sections);
  const relief = form`1 + ${SHEAR_RELIEF[shape][order]} * cellSize^2 * ${typical}[1] / ${typical}[0]`;
  return {
    force: form`${stiffnesses}[0] * ${stretch} + ${stiffnesses}[1] * ${bend} - ${thermal}[0]`,
    moment: form`${stiffnesses}[1] * ${stretch} + ${stiffnesses}[2] * ${bend} - ${thermal}[1]`,
    shear: form`${sections.of(({ shearing }) => shearing)} * ${shear} / ${relief}`,
  };
}
