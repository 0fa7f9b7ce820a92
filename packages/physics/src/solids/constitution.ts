// The stress that a group of materials makes of a displacement gradient.
//
// At large strain, the stretch that is free of stress is divided out of the deformation gradient. A law for large strain takes
// what is left. Any other takes a measure of its strain: Green's if it is elastic, which is the law of St Venant and Kirchhoff,
// and else Hencky's. Plastic flow is divided out too, and grows by the exponential of what the law for small strain gives
// (Eterovic and Bathe, Int. J. Numer. Methods Eng. 30, 1990). So each law is written once, and its tangent stays symmetric.
import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { atRest, lengthOfProperty, propertyOf } from "./at-rest.ts";
import { anisotropic, byModuli, type Hooke, isotropic } from "./hooke.ts";
import { flow } from "./inelastic/flow.ts";
import { flows, isInelastic } from "./inelastic/inelasticity.ts";
import { type Memory, tensorBefore, type Updates } from "./inelastic/memory.ts";
import { relax } from "./inelastic/prony.ts";
import { flowPropertiesOf, pronyTermsOf } from "./inelastic/properties.ts";
import { LOCAL_UNKNOWN, type Properties, UNIT } from "./laws/law.ts";
import { neoHookean } from "./laws/neo-hookean.ts";
import { asMatrix, type ElasticMaterial, isIsotropic, lawOf, thermalStrainOf } from "./materials.ts";
import { type Moduli, moduliOf } from "./moduli.ts";
import { greenStrainOf, type Response, type SolidModel, withThird } from "./response.ts";
import { exponential, logarithmicStrain, type Measure } from "./spectral.ts";
import { IN_PLANE, strainTensor, stressTensor, stressVector } from "./tensors.ts";

export interface Setting {
  readonly kind: SolidModel;
  readonly large: boolean;
  readonly warming: Form;
  /** Without it, the materials answer as elastic ones. */
  readonly memory: Memory | undefined;
}

/** A stress, and what the law then remembers. In a plate, `across` is the strain or the stretch that leaves its faces free. */
interface Stressed {
  readonly stress: Form;
  readonly across: Form;
  readonly updates?: Updates;
}

const ZERO = form`0`;

/** The materials have one law, and the same inelastic keys. */
export class Constitution {
  /** The linear materials that they are at rest. */
  readonly resting: readonly ElasticMaterial[];
  private readonly model: Formulation;
  private readonly materials: readonly ElasticMaterial[];
  private readonly setting: Setting;
  private readonly isPlate: boolean;
  private readonly isIsotropic: boolean;
  private knownModuli: Moduli | undefined;

  constructor(model: Formulation, materials: readonly ElasticMaterial[], setting: Setting) {
    this.model = model;
    this.materials = materials;
    this.setting = setting;
    this.resting = materials.map((material) => atRest(model, material));
    this.isPlate = setting.kind === "plane-stress";
    this.isIsotropic = this.resting.every((material) => isIsotropic(model, material));
  }

  get moduli(): Moduli {
    this.knownModuli ??= { ...moduliOf(this.model, this.resting, this.setting.kind), thermalStrain: this.freeStrain() };
    return this.knownModuli;
  }

  /** Undefined if no material has one. */
  get initialStress(): Form | undefined {
    const given = this.matrixOf("initialStress");
    return given && this.inModel(given);
  }

  responseTo(gradient: Form): Response {
    const { large, warming, memory } = this.setting;
    if (large) return this.largeResponse(gradient);
    const strain = form`sym(${gradient})`;
    const plain = { large, normal: form`normal` };
    if (!memory && !this.matrixOf("initialStrain") && !this.initialStress) {
      const state = this.hooke()(strain, warming);
      return { ...plain, ...state, firstPiola: state.stress, firstPiolaRate: form`dt(${state.stress})` };
    }
    const free = this.freeStrain();
    const mechanical = this.inModel(form`${strain} - ${free}`);
    const { stress, across, updates } = this.stressAt(mechanical);
    return {
      ...plain,
      strain: this.isPlate ? withThird(strain, form`${across} + ${free}[2, 2]`) : strain,
      stress,
      firstPiola: stress,
      firstPiolaRate: form`dt(${this.hooke()(mechanical, ZERO).stress})`,
      updates,
    };
  }

  /** In a plate, the part of a strain or a stress that lies in its plane. */
  private inModel(tensor: Form): Form {
    return this.isPlate ? withThird(tensor, ZERO) : tensor;
  }

  private matrixOf(key: "initialStrain" | "initialStress"): Form | undefined {
    const { model, materials } = this;
    if (materials.every((material) => material[key] === undefined)) return undefined;
    return form`sym(${model.property(materials, (material) => asMatrix(model, material[key]))})`;
  }

  private freeStrain(): Form {
    const { model, materials, setting } = this;
    const thermal = thermalStrainOf(model, materials, setting.warming);
    const given = this.matrixOf("initialStrain");
    const initial = given && this.isPlate ? withThird(given, form`${given}[2, 2]`) : given;
    return initial ? form`${thermal} + ${model.rampedWarming(initial)}` : thermal;
  }

  private properties(): Properties {
    const { model, materials, resting, setting } = this;
    const constant = (key: "young" | "poisson"): Form =>
      this.isIsotropic ? form`${model.property(resting, key)}` : ZERO;
    const young = constant("young");
    const poisson = constant("poisson");
    return {
      young,
      poisson,
      mu: form`${young} / (2 + 2 * ${poisson})`,
      lambda: form`${young} * ${poisson} / ((1 + ${poisson}) * (1 - 2 * ${poisson}))`,
      expansion: form`${model.property(materials, ({ expansion = 0 }) => expansion)}`,
      of: (key, otherwise) =>
        form`${model.property(materials, (material) => propertyOf(model, material, key, otherwise))}`,
      lengthOf: (key) => lengthOfProperty(model, materials[0], key),
      isPlane: this.isPlate || (setting.kind !== "solid" && !this.matrixOf("initialStrain") && !this.initialStress),
    };
  }

  private hooke(): Hooke {
    const { kind, large } = this.setting;
    if (this.isIsotropic) return isotropic(this.properties(), kind);
    return large ? byModuli(this.moduli, kind) : anisotropic(this.model, this.resting, kind);
  }

  /** The law for small strain, at a strain less its free part. */
  private stressAt(mechanical: Form): Stressed {
    const { model, materials, isPlate, initialStress } = this;
    const { memory } = this.setting;
    const prestrain = initialStress && strainTensor(form`${this.moduli.compliance} * ${stressVector(initialStress)}`);
    const strain = prestrain ? form`${mechanical} + ${this.inModel(prestrain)}` : mechanical;
    const since = (across: Form): Form => (prestrain ? form`${across} - ${prestrain}[2, 2]` : across);
    if (memory && !flows(materials[0])) {
      const terms = pronyTermsOf(model, materials);
      const solid = isotropic(this.properties(), "solid");
      const relaxedAt = (whole: Form): ReturnType<typeof relax> => {
        const { stress } = solid(whole, ZERO);
        return relax(terms, stress, form`tr(${stress}) / 3 * ${UNIT}`, memory);
      };
      if (!isPlate) return { ...relaxedAt(strain), across: ZERO };
      const across = form`rootOf(${relaxedAt(withThird(strain, LOCAL_UNKNOWN)).stress}[2, 2], ${LOCAL_UNKNOWN}, 0)`;
      const { stress, updates } = relaxedAt(withThird(strain, across));
      return { stress: this.inModel(stress), across: since(across), updates };
    }
    const hooke = this.hooke();
    const elasticAt = (elastic: Form): ReturnType<Hooke> => hooke(this.inModel(elastic), ZERO);
    const stressAt = (elastic: Form): Form => elasticAt(elastic).stress;
    const flowed =
      memory &&
      flow({ ...this.properties(), ...flowPropertiesOf(model, materials), isPlate, stressAt }, strain, memory);
    const elastic = elasticAt(flowed ? form`${strain} - ${flowed.inelastic}` : strain);
    const whole = flowed ? form`${elastic.strain} + ${flowed.inelastic}` : elastic.strain;
    return { stress: elastic.stress, across: since(form`${whole}[2, 2]`), updates: flowed?.updates };
  }

  /** The first Piola stress of such a law at a displacement gradient. `earlier` is a strain that the gradient lacks. */
  private byMeasure(gradient: Form, earlier?: Form): Stressed {
    const green = this.inModel(greenStrainOf(gradient));
    const isLogarithmic = isInelastic(this.materials[0]);
    const measure: Measure = isLogarithmic
      ? logarithmicStrain(green, this.properties().isPlane)
      : { strain: green, secondPiola: (stress) => stress };
    const { stress, across, updates } = this.stressAt(earlier ? form`${measure.strain} + ${earlier}` : measure.strain);
    const since = earlier ? form`${across} - ${earlier}[2, 2]` : across;
    return {
      stress: form`(${UNIT} + ${gradient}) * ${measure.secondPiola(stress)}`,
      across: isLogarithmic ? form`exp(${since})` : form`sqrt(1 + 2 * ${since})`,
      updates,
    };
  }

  /** The same of a material that flows. It remembers the inverse of its plastic deformation gradient, less the unit matrix. */
  private byFlow(gradient: Form, memory: Memory): Stressed {
    const { isPlane } = this.properties();
    const stored = memory.before("unflowing", 9);
    const rows = [0, 1, 2].map((i) =>
      [0, 1, 2].map((j) => (isPlane && (i === 2) !== (j === 2) ? ZERO : form`${stored}[${3 * i + j}]`)),
    );
    const undoing = form`${UNIT} + ${rows}`;
    const earlier = tensorBefore(memory, "inelastic");
    const { stress, across, updates = {} } = this.byMeasure(form`${gradient} * ${undoing} + ${rows}`, earlier);
    const next = form`${undoing} * ${exponential(form`${earlier} - ${stressTensor(updates.inelastic.value)}`, isPlane)} - ${UNIT}`;
    const value = form`${[0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => form`${next}[${i}, ${j}]`))}`;
    return {
      stress: form`${stress} * transpose(${undoing})`,
      across: form`${across} / ${undoing}[2, 2]`,
      updates: { ...updates, unflowing: { components: 9, value } },
    };
  }

  private stressedAt(gradient: Form): Stressed {
    const [material] = this.materials;
    const { memory } = this.setting;
    if (lawOf(material).large) return this.byLaw(gradient);
    return memory && flows(material) ? this.byFlow(gradient, memory) : this.byMeasure(gradient);
  }

  /** The same of a law for large strain. */
  private byLaw(gradient: Form): Stressed {
    const { model, materials, initialStress } = this;
    const { memory } = this.setting;
    const properties = this.properties();
    const terms = pronyTermsOf(model, materials);
    const stressedAt = (F: Form): Omit<Stressed, "across"> => {
      const elastic = lawOf(materials[0]).stress(F, properties);
      const stress = initialStress ? form`${elastic} + ${F} * ${initialStress}` : elastic;
      if (!memory) return { stress };
      const inverse = form`inv(${F})`;
      const volumetric = form`inner(${stress}, ${F}) / 3 * ${inverse} * transpose(${inverse})`;
      const relaxed = relax(terms, form`sym(${inverse} * ${stress})`, volumetric, memory);
      return { ...relaxed, stress: form`${F} * ${relaxed.stress}` };
    };
    const F = form`${UNIT} + ${gradient}`;
    if (!this.isPlate) return { ...stressedAt(F), across: ZERO };
    // The unknown is the logarithm of the ratio of volumes, plus 1 to give it a scale. So no iterate turns the plate inside out.
    const stretchAt = (unknown: Form): Form => form`exp(${unknown} - 1) / det(${withThird(F, form`1`)})`;
    const onFaces = form`${stressedAt(withThird(F, stretchAt(LOCAL_UNKNOWN))).stress}[2, 2]`;
    const across = stretchAt(form`rootOf(${onFaces}, ${LOCAL_UNKNOWN}, 1)`);
    const { stress, updates } = stressedAt(withThird(F, across));
    return { stress: form`${stress} * ${IN_PLANE}`, across, updates };
  }

  private largeResponse(gradient: Form): Response {
    const law = lawOf(this.materials[0]);
    const free = this.freeStrain();
    const shrinking = form`inv(${UNIT} + ${free})`;
    const elastic = form`(${gradient} - ${free}) * ${shrinking}`;
    const { stress, across, updates } = this.stressedAt(elastic);
    const outOfFree = (own: Form): Form => form`${own} * (transpose(${shrinking}) * det(${UNIT} + ${free}))`;
    const firstPiola = outOfFree(stress);
    const whole = this.isPlate ? withThird(gradient, form`(1 + ${free}[2, 2]) * ${across} - 1`) : gradient;
    // The pressure on the edge of a plate does not feel that it gets thinner.
    const F = form`${UNIT} + ${gradient}`;
    // The moduli at rest damp a law whose own tangent would need third derivatives, or is not defined.
    const hasOwnRate = law === neoHookean && !updates && !this.isPlate;
    const restingRate = (): Form =>
      outOfFree(
        form`(${UNIT} + ${elastic}) * ${this.hooke()(this.inModel(form`dt(${greenStrainOf(elastic)})`), ZERO).stress}`,
      );
    return {
      large: true,
      strain: greenStrainOf(whole),
      stress: form`${firstPiola} * transpose(${UNIT} + ${whole}) / det(${UNIT} + ${whole})`,
      firstPiola,
      firstPiolaRate: hasOwnRate ? form`${F} * dt(inv(${F}) * ${firstPiola})` : restingRate(),
      normal: normalUnder(gradient),
      updates,
    };
  }
}

/** The outward normal of a deformed side, times the ratio of its area to the given one. */
export function normalUnder(gradient: Form): Form {
  const F = form`${UNIT} + ${gradient}`;
  return form`dot(det(${F}) * transpose(inv(${F})), normal)`;
}
