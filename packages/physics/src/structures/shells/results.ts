// What a shell derives: its forces and moments per length, and its stresses through the thickness.

import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { principalValues } from "../../solids/principal.ts";
import { vonMisesOf } from "../../solids/response.ts";
import type { ChangeOf } from "../../solids/solid.ts";
import type { Fibre, IntegratedSection } from "./fibres.ts";
import type { SectionForces, SectionStrains, Sections } from "./response.ts";
import type { Ply, Section } from "./section.ts";
import { packed, type Surface, transformed, unpacked } from "./surface.ts";
import { cauchyStress, stretchOf, trueResultant, turnedAxesOf } from "./turned.ts";

const SURFACES = ["Top", "Bottom"] as const;
const BY_SURFACE = ["stress", "strain", "vonMises", "principalStress", "layerStress"];

export const SHELL_RESULTS = [
  "membraneForce",
  "bendingMoment",
  "transverseShear",
  "shellAxes",
  "vonMisesMiddle",
  ...BY_SURFACE.flatMap((name) => [name, ...SURFACES.map((surface) => name + surface)]),
];
const ALWAYS = [
  "membraneForce",
  "bendingMoment",
  "transverseShear",
  "stress",
  "stressTop",
  "stressBottom",
  "strain",
  "vonMises",
  "vonMisesTop",
  "vonMisesMiddle",
  "vonMisesBottom",
];
export const SHELL_RESULTS_ON_DEMAND = SHELL_RESULTS.filter((name) => !ALWAYS.includes(name));

/** A shell in one state, in the axes of its sections. */
export interface Loaded {
  readonly surface: Surface;
  readonly sections: Sections;
  /** In the frame of the surface. */
  readonly axes: Form;
  readonly strains: SectionStrains;
  readonly forces: SectionForces;
  readonly warming: Form;
  /** Only at large displacement. The rows are what the two axes have become. */
  readonly stretched: Form | undefined;
  /** Of a section that is integrated: its state at the bottom, in the middle and at the top. */
  readonly surfaces?: readonly Fibre[];
}

const BOTTOM = 0;
const MIDDLE = 1;
const TOP = 2;
/** One of those three places in a layer, or the height of the section's middle. */
type Level = number | Form;

/** The stress and the strain at one height, each 3×3 in the axes of a layer. At large displacement they are Cauchy's and Green's. */
function stateIn(
  ply: Ply,
  level: Level,
  { sections, strains, forces, warming, stretched, surfaces }: Loaded,
): { stress: Form; strain: Form } {
  const height = typeof level === "number" ? [ply.bottom, middleOf(ply), ply.top][level] : level;
  const fibre = surfaces?.[typeof level === "number" ? level : MIDDLE];
  const rise = sections.gradient ? form`${warming} + ${height} * ${sections.gradient}` : warming;
  const whole = form`${ply.turn} * (${strains.stretch} + ${height} * ${strains.bend})`;
  const elastic = form`${whole} - ${rise} * ${ply.expansion}`;
  const s = fibre?.stress ?? form`${ply.stiffness} * ${elastic}`;
  const share = ply.shearAt(height);
  const tau = form`${ply.axes} * [${share}[0] * ${forces.shear}[0], ${share}[1] * ${forces.shear}[1]]`;
  const gamma = form`${ply.compliance} * ${tau} / 2`;
  const across = fibre?.across ?? form`dot(${ply.thinning}, ${elastic}) + ${rise} * ${ply.swelling}`;
  const state = {
    stress: form`[[${s}[0], ${s}[2], ${tau}[0]], [${s}[2], ${s}[1], ${tau}[1]], [${tau}[0], ${tau}[1], 0]]`,
    strain: form`[[${whole}[0], ${whole}[2] / 2, ${gamma}[0]], [${whole}[2] / 2, ${whole}[1], ${gamma}[1]], [${gamma}[0], ${gamma}[1], ${across}]]`,
  };
  return stretched ? { ...state, stress: cauchyStress(state.stress, state.strain) } : state;
}

/** A state in which the forces and the stresses are those of a section that was integrated in the frame of the surface. */
export function withSection(linear: Loaded, { shownForces, surfaces }: IntegratedSection): Loaded {
  const inAxes = (list: Form): Form => packed(transformed(unpacked(list), linear.axes));
  return {
    ...linear,
    forces: { ...linear.forces, force: inAxes(shownForces.force), moment: inAxes(shownForces.moment) },
    surfaces: surfaces.map((fibre) => ({ ...fibre, stress: inAxes(fibre.stress) })),
  };
}

const middleOf = ({ bottom, top }: Ply): Form => form`(${bottom} + ${top}) / 2`;

/** In the section's axes. Where the middle surface is between two layers, it is that of the lower. */
function onSurface(
  { plies, thickness }: Section,
  surface: "" | (typeof SURFACES)[number],
  of: "stress" | "strain",
  loaded: Loaded,
): Form {
  const inSection = (ply: Ply, level: Level): Form => {
    const turn = form`[[${ply.axes}[0, 0], ${ply.axes}[0, 1], 0], [${ply.axes}[1, 0], ${ply.axes}[1, 1], 0], [0, 0, 1]]`;
    return form`transpose(${turn}) * ${stateIn(ply, level, loaded)[of]} * ${turn}`;
  };
  const last = plies[plies.length - 1];
  if (surface !== "") return surface === "Top" ? inSection(last, TOP) : inSection(plies[0], BOTTOM);
  const among = (own: readonly Ply[]): Form => {
    const half = own.length >> 1;
    if (half === 0) return inSection(own[0], form`0`);
    return form`if(${own[half].bottom} > -1e-9 * ${thickness}, ${among(own.slice(0, half))}, ${among(own.slice(half))})`;
  };
  return among(plies);
}

function greatest(values: readonly Form[]): Form {
  const half = values.length >> 1;
  return half === 0 ? values[0] : form`max(${greatest(values.slice(0, half))}, ${greatest(values.slice(half))})`;
}

/** At large displacement they are per deformed length, in the axes as they have turned. */
function resultantsOf({ forces, strains, stretched }: Loaded): SectionForces {
  const force = unpacked(forces.force);
  const moment = unpacked(forces.moment);
  if (!stretched) return { force, moment, shear: forces.shear };
  const { stretch: list } = strains;
  const stretch = stretchOf(unpacked(form`[${list}[0], ${list}[1], ${list}[2] / 2]`));
  return {
    force: trueResultant(force, stretch),
    moment: trueResultant(moment, stretch),
    shear: form`${stretch} * ${forces.shear} / det(${stretch})`,
  };
}

export function shellResults(loaded: Loaded, changeOf: ChangeOf): Record<string, Form> {
  const { surface, sections, axes, stretched } = loaded;
  const { force, moment, shear } = resultantsOf(loaded);
  const tangents = form`${axes} * ${surface.frame}`;
  const shellAxes = form`[${tangents}[0], ${tangents}[1], ${surface.normal}]`;
  const turnedAxes = stretched && turnedAxesOf(stretched);
  const inSpace = (tensor: Form, rows: Form): Form => form`sym(transpose(${rows}) * ${tensor} * ${rows})`;
  const zero = form`[[0, 0, 0], [0, 0, 0], [0, 0, 0]]`;
  const byLayer = (level: Level): Form =>
    changeOf(
      sections.of(({ plies }) => {
        const stresses = Array.from({ length: sections.layerCount }, (_, at) =>
          plies[at] ? stateIn(plies[at], level, loaded).stress : zero,
        );
        return form`${stresses}`;
      }),
    );
  const layers = {
    layerStressTop: byLayer(TOP),
    layerStress: byLayer(MIDDLE),
    layerStressBottom: byLayer(BOTTOM),
  };
  const results: Record<string, Form> = {
    membraneForce: changeOf(force),
    bendingMoment: changeOf(moment),
    transverseShear: changeOf(shear),
    // A mode, whose `changeOf` gives another form, keeps the given axes.
    shellAxes: turnedAxes && changeOf(turnedAxes) === turnedAxes ? turnedAxes : shellAxes,
    ...layers,
  };
  for (const name of ["", ...SURFACES] as const) {
    const local = (of: "stress" | "strain"): Form => sections.of((section) => onSurface(section, name, of, loaded));
    const whole = local("stress");
    const stress = changeOf(whole);
    results[`stress${name}`] = turnedAxes ? changeOf(inSpace(whole, turnedAxes)) : inSpace(stress, shellAxes);
    results[`strain${name}`] = inSpace(changeOf(local("strain")), shellAxes);
    results[`vonMises${name || "Middle"}`] = vonMisesOf(stress);
    results[`principalStress${name}`] = principalValues(stress, name !== "");
  }
  const inLayers = Object.values(layers).flatMap((stresses) =>
    Array.from({ length: sections.layerCount }, (_, at) => vonMisesOf(form`${stresses}[${at}]`)),
  );
  return { ...results, vonMises: greatest(inLayers) };
}
