// The terms and the results of one group of a solid's materials.

import { type Formulation, sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { checkSolid } from "./checks.ts";
import { Constitution } from "./constitution.ts";
import { choicesOf } from "./elements/choice.ts";
import type { Group } from "./groups.ts";
import { isInelastic } from "./inelastic/inelasticity.ts";
import { joinedUpdates, type Memory, newNumber, newTensor, type Updates } from "./inelastic/memory.ts";
import { frozenMemory, memoryIn, type Remembering, variable } from "./inelastic/variables.ts";
import { type Continuum, joined, type Part, partOf } from "./parts.ts";
import { type Response, withThird } from "./response.ts";
import { stressTensor, stressVector } from "./tensors.ts";

/** What all the groups of a solid share. */
export interface Shared extends Pick<Continuum, "kind" | "depth" | "gradient" | "testGradient" | "large"> {
  readonly warming: Form;
  /** Rayleigh's factor on the stiffness. */
  readonly damping: Form | undefined;
}

export type Results = Pick<Part, "strain" | "stress">;

export interface Substance {
  readonly model: Formulation;
  readonly response: Response;
  readonly internalForce: Form;
  readonly results: Results;
  /** Those of the same materials if they stayed elastic, as they do in a small vibration. */
  readonly elastic: Results;
  readonly remembering?: Remembering;
}

const resultsOf = (parts: readonly Part[]): Results => ({
  strain: joined(parts, ({ strain }) => strain),
  stress: joined(parts, ({ stress }) => stress),
});

/**
 * An inelastic strain may be a thousand times the elastic one, so between the points their difference would be no stress.
 * The stress itself is kept for the results, and so is the strain across a plate.
 */
function updatesOf(parts: readonly Part[], isPlate: boolean): Updates {
  const ofPart = ({ response: { updates, stress, strain } }: Part): Updates => ({
    ...updates,
    stress: newTensor(stress),
    ...(isPlate && { across: newNumber(form`${strain}[2, 2]`) }),
  });
  return joinedUpdates(parts.map(ofPart), (pick) => joined(parts, (part) => pick(parts.indexOf(part))));
}

export function addSubstance({ model, materials }: Group, shared: Shared): Substance {
  const { kind, gradient, damping } = shared;
  const choices = choicesOf(model, materials, kind);
  const built = (memory: Memory | undefined): { constitution: Constitution; continuum: Continuum; parts: Part[] } => {
    const constitution = new Constitution(model, materials, { ...shared, memory });
    const continuum = {
      ...shared,
      model,
      response: constitution.responseTo(gradient),
      responseTo: (assumed: Form) => constitution.responseTo(assumed),
      moduli: () => constitution.moduli,
      remembers: memory !== undefined,
    };
    return {
      constitution,
      continuum,
      parts: choices?.map((choice) => partOf(continuum, choice)) ?? [partOf(continuum)],
    };
  };
  const remembers = isInelastic(materials[0]);
  const { constitution, continuum, parts } = built(remembers ? memoryIn(model) : undefined);
  const sumOver = (pick: (part: Part) => Form): Form => sumOf(parts.map(pick));
  const internalForce = sumOver((part) => part.internalForce);
  model.add(internalForce);
  const stiffening = remembers ? built(frozenMemory()).parts : parts;
  model.addStressStiffness(sumOf(stiffening.map((part) => part.stressStiffness)));
  if (damping) model.add(sumOver((part) => part.dampingForce(damping)));
  const checked = { ...continuum, materials, resting: constitution.resting, parts, internalForce };
  model.finalChecks.push((solution) => checkSolid(solution, checked));
  const substance = { model, response: continuum.response, internalForce };
  const elastic = resultsOf(remembers ? built(undefined).parts : parts);
  if (!remembers) return { ...substance, results: elastic, elastic };

  for (const { choice, degree } of parts)
    if (choice && degree !== undefined) model.historyRules.push({ cells: choice.cells, degree });
  const isPlate = kind === "plane-stress";
  const { initialStress } = constitution;
  return {
    ...substance,
    results: {
      stress: stressTensor(variable("stress")),
      strain: isPlate ? withThird(elastic.strain, variable("across")) : elastic.strain,
    },
    elastic,
    remembering: {
      model,
      updates: updatesOf(parts, isPlate),
      initial: initialStress ? { stress: stressVector(initialStress) } : {},
    },
  };
}
