// Checks the materials of beams and trusses, and joins their properties into forms that hold in all their cells.

import { type Formulation, fail } from "@ritzfem/analysis/internal";
import { inspect, sampleCells } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import type { Assigned } from "../body.ts";
import type { StructureProblem } from "../problem.ts";
import { readSection } from "../sections/index.ts";
import { pointIn } from "../sections/numbers.ts";
import type { KnownSection, Pair, Profile, SectionReader } from "../sections/section.ts";
import { FRAME_KEYS, isTruss, sectionOf } from "./material.ts";
import { type Layout, POSITION } from "./motion.ts";

/** A member is along z if the cosine of its angle with z is above this. */
const VERTICAL = 0.999999;

/** A material with its cells as a selection. */
export interface Part extends Assigned {
  readonly on: Region;
}

export interface BeamPart extends Part {
  readonly section: KnownSection;
  readonly offset: Pair | undefined;
  readonly warmingGradient: Pair | undefined;
}

export interface LineProperties {
  readonly young: Form;
  readonly poisson: Form;
  readonly thermalStrain: Form | undefined;
  /** It refuses a material that has none. */
  density(): Form;
}

export interface BeamProperties extends LineProperties, Pick<Layout, "up" | "shift"> {
  readonly shearModulus: Form;
  readonly profile: Profile;
  /** The derivatives of the thermal strain by y and z. */
  readonly thermalSlopes: Pair | undefined;
}

export const partOf = (assigned: Assigned): Part => ({ ...assigned, on: new Region({ cells: assigned.cells }) });

/** Each part's value in its own cells. The first also holds in all other cells. */
export function byPart<P extends Pick<Part, "on">>(parts: readonly P[], pick: (part: P) => Form): Form {
  if (parts.length === 1) return pick(parts[0]);
  return form`${new Piecewise(parts.map((part, at) => [at === 0 ? undefined : part.on, pick(part)]))}`;
}

/** The same of a number that may be left out, and is then zero. It is undefined if all leave it out. */
function optional<P extends Part>(parts: readonly P[], pick: (part: P) => Form | undefined): Form | undefined {
  return parts.some(pick) ? byPart(parts, (part) => pick(part) ?? form`0`) : undefined;
}

function optionalPair<P extends Part>(parts: readonly P[], pick: (part: P) => Pair | undefined): Pair | undefined {
  const first = optional(parts, (part) => pick(part)?.[0]);
  return first && [first, optional(parts, (part) => pick(part)?.[1]) as Form];
}

export function readerOn(model: Formulation, on: Region): SectionReader {
  const { space } = model;
  return {
    quantity: (value) => model.quantity(value),
    require: (value, name, wanted, test) => model.require(value, on, name, wanted, test),
    typical(value) {
      if (inspect(space.mesh, value, space).unknown) fail("The sizes of a box or an I cannot depend on the unknowns.");
      const samples: number[] = [];
      sampleCells(space.mesh, asForm(value, { t: 0 }), on, (entries) => samples.push(entries[0]));
      return samples.reduce((a, b) => a + b) / samples.length;
    },
  };
}

/** The checks that beams and trusses share. */
export function checkLineMaterial(model: Formulation, { material, cells, on }: Part): void {
  const { mesh } = model.space;
  const { section, young, poisson, density, expansion, law = "linear" } = material;
  const loose = FRAME_KEYS.find((key) => material[key] !== undefined);
  if (section === undefined && !loose)
    fail(
      `Cell ${mesh.cellNumber(cells[0])} of ${mesh.name} has no section. A material on lines needs "section", or for a truss "area".`,
    );
  if (section !== undefined && loose) fail(`A material with a "section" takes no "${loose}" beside it.`);
  requireChoice("law of a beam or a truss", law, ["linear"]);
  model.requirePositive({ young }, on, true);
  const requireNumber = (
    value: Quantity | undefined,
    name: string,
    wanted: string,
    test: (x: number) => boolean,
  ): void => {
    if (value !== undefined)
      model.require(value, on, name, wanted, (entries) => entries.length === 1 && test(entries[0]));
  };
  if (poisson === undefined && !isTruss(material)) fail('A beam needs "poisson", as it twists.');
  requireNumber(poisson, "poisson", "above -1 and at most 0.5", (ratio) => ratio > -1 && ratio <= 0.5);
  if (density === undefined && model.dynamic) fail('This analysis needs a "density" for every material.');
  requireNumber(density, "density", "0 or more", (value) => value >= 0);
  requireNumber(expansion, "expansion", "a number", () => true);
}

export function beamPartOf(model: Formulation, part: Part): BeamPart {
  const { material, on } = part;
  const { up, offset, warmingGradient, expansion } = material;
  const reader = readerOn(model, on);
  if (up !== undefined) {
    const given = model.shaped(up, "up", 3);
    const tangent = form`slope(${POSITION}, 0)`;
    const sine = form`if(norm(${given}) > 0, norm(cross(${given}, ${tangent})) / norm(${given}) / norm(${tangent}), 0)`;
    model.require(sine, on, 'The angle between "up" and its member', "above 0", ([angle]) => angle > 1e-6);
  }
  if (warmingGradient !== undefined && expansion === undefined)
    model.warnings.add('"warmingGradient" has no effect, as the material has no "expansion".', material);
  return {
    ...part,
    section: readSection(sectionOf(material), reader),
    offset: offset === undefined ? undefined : pointIn(reader, offset, 'The "offset" of a beam'),
    warmingGradient:
      warmingGradient === undefined ? undefined : pointIn(reader, warmingGradient, 'The "warmingGradient" of a beam'),
  };
}

export function linePropertiesOf(
  model: Formulation,
  { warming }: StructureProblem,
  parts: readonly Part[],
): LineProperties {
  const number = (key: "young" | "poisson" | "expansion" | "density"): Form =>
    byPart(parts, ({ material }) => model.quantity(material[key] ?? 0));
  return {
    young: number("young"),
    poisson: number("poisson"),
    thermalStrain:
      warming === undefined
        ? undefined
        : form`${number("expansion")} * ${model.rampedWarming(model.shaped(warming, "warming"))}`,
    density: () =>
      parts.every(({ material }) => material.density !== undefined)
        ? number("density")
        : fail('This load needs a "density" for every material that it acts on.'),
  };
}

function profileOf(parts: readonly BeamPart[]): Profile {
  const number = (key: "area" | "torsion" | "product" | "shearCoupling"): Form | undefined =>
    optional(parts, ({ section }) => section.profile[key]);
  const pair = (key: "inertia" | "shearAreas" | "shearCenter" | "thirdMoments"): Pair | undefined =>
    optionalPair(parts, ({ section }) => section.profile[key]);
  return {
    area: number("area") as Form,
    inertia: pair("inertia") as Pair,
    torsion: number("torsion") as Form,
    product: number("product"),
    shearAreas: pair("shearAreas"),
    shearCoupling: number("shearCoupling"),
    shearCenter: pair("shearCenter"),
    thirdMoments: pair("thirdMoments"),
  };
}

export function upOf(model: Formulation, parts: readonly Part[]): Layout["up"] {
  const standard = (tangent: Form): Form => form`if(abs(${tangent}[2]) > ${VERTICAL}, [1, 0, 0], [0, 0, 1])`;
  const ups = new Map(
    parts.map((part) => [part, part.material.up === undefined ? undefined : model.quantity(part.material.up)]),
  );
  const components = [0, 1, 2].flatMap(
    (k) => optional(parts, (part) => ups.get(part) && form`${ups.get(part) as Form}[${k}]`) ?? [],
  );
  if (components.length === 0) return standard;
  const given = form`${components}`;
  return (tangent) => form`if(dot(${given}, ${given}) > 0, ${given}, ${standard(tangent)})`;
}

export function beamPropertiesOf(
  model: Formulation,
  problem: StructureProblem,
  parts: readonly BeamPart[],
): BeamProperties {
  const line = linePropertiesOf(model, problem, parts);
  const profile = profileOf(parts);
  const offset = optionalPair(parts, (part) => part.offset);
  const { shearCenter } = profile;
  const thermalSlopes = optionalPair(parts, ({ material, warmingGradient: gradient }) => {
    const expansion = model.quantity(material.expansion ?? 0);
    const slopeOf = (part: Form): Form => form`${expansion} * ${model.rampedWarming(part)}`;
    return gradient && [slopeOf(gradient[0]), slopeOf(gradient[1])];
  });
  return {
    ...line,
    shearModulus: form`${line.young} / (2 + 2 * ${line.poisson})`,
    profile,
    thermalSlopes,
    up: upOf(model, parts),
    shift:
      offset && shearCenter
        ? [form`${offset[0]} + ${shearCenter[0]}`, form`${offset[1]} + ${shearCenter[1]}`]
        : (offset ?? shearCenter),
  };
}
