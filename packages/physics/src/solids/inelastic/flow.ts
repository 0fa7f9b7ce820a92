// Von Mises's plasticity and Norton's creep, by the backward Euler method. In an increment the inelastic strain grows by 3/2 φ N,
// where N is the deviator of the stress less the back stress, at the end. The stress is linear in that strain, so N is known for
// any φ, in plane stress too (Simo and Taylor, Int. J. Numer. Methods Eng. 22, 1986). One equation then gives φ.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { LOCAL_UNKNOWN, PLASTIC_STRAIN, UNIT } from "../laws/law.ts";
import { IN_PLANE } from "../tensors.ts";
import { type Memory, newNumber, newTensor, numberBefore, tensorBefore, type Updates } from "./memory.ts";

export interface FlowLaw {
  readonly young: Form;
  readonly poisson: Form;
  /** Whether the stress is plane. */
  readonly isPlate: boolean;
  /** The elastic law. */
  stressAt(strain: Form): Form;
  /** In `PLASTIC_STRAIN`. */
  readonly yieldStress?: Form;
  readonly kinematic?: Form;
  readonly creep?: Record<"coefficient" | "exponent" | "timeExponent", Form>;
}

/** N for any φ, and its von Mises stress. */
interface Return {
  directionAt(phi: Form): Form;
  sizeAt(phi: Form): Form;
}

function returnOf(
  { young, poisson, isPlate, stressAt, kinematic = form`0` }: FlowLaw,
  strain: Form,
  earlier: Form,
): Return {
  const back = form`2 / 3 * ${kinematic} * ${isPlate ? form`(${earlier} - ${earlier}[2, 2] * ${UNIT})` : earlier}`;
  const trial = form`${stressAt(form`${strain} - ${earlier}`)} - ${back}`;
  const inShear = (phi: Form): Form => form`1 / (1 + (1.5 * ${young} / (1 + ${poisson}) + ${kinematic}) * ${phi})`;
  if (!isPlate) {
    const deviator = form`dev(${trial})`;
    const size = form`sqrt(1.5) * norm(${deviator})`;
    return {
      directionAt: (phi) => form`${inShear(phi)} * ${deviator}`,
      sizeAt: (phi) => form`${inShear(phi)} * ${size}`,
    };
  }
  const mean = form`tr(${trial}) / 2`;
  const shear = form`${trial} - ${mean} * ${IN_PLANE}`;
  const square = form`1.5 * inner(${shear}, ${shear})`;
  const meanAt = (phi: Form): Form => form`${mean} / (1 + (${young} / (2 - 2 * ${poisson}) + ${kinematic}) * ${phi})`;
  return {
    directionAt: (phi) => form`${inShear(phi)} * ${shear} + ${meanAt(phi)} * dev(${IN_PLANE})`,
    sizeAt: (phi) => form`sqrt(${inShear(phi)}^2 * ${square} + ${meanAt(phi)}^2)`,
  };
}

/** The creep strain of the increment over the von Mises stress, at such a stress; and the time for which it has then crept. */
function creepOf({ creep }: FlowLaw, memory: Memory): { complianceAt(stress: Form): Form; age?: Form } {
  if (!creep) return { complianceAt: () => form`0` };
  const before = numberBefore(memory, "age");
  const age = form`${before} + ${memory.duration}`;
  const power = form`${creep.timeExponent} + 1`;
  const factor = form`${creep.coefficient} * (${age}^${power} - ${before}^${power}) / ${power}`;
  return { complianceAt: (stress) => form`${factor} * ${stress}^(${creep.exponent} - 1)`, age };
}

/** The inelastic strain at the end of an increment that ends at a strain. */
export function flow(law: FlowLaw, strain: Form, memory: Memory): { inelastic: Form; updates: Updates } {
  const { yieldStress, creep } = law;
  const earlier = tensorBefore(memory, "inelastic");
  if (memory.frozen) return { inelastic: earlier, updates: { inelastic: newTensor(earlier) } };
  const { directionAt, sizeAt } = returnOf(law, strain, earlier);
  const { complianceAt, age } = creepOf(law, memory);
  const slipAt = (phi: Form): Form => {
    const size = sizeAt(phi);
    return creep ? form`max(0, (${phi} - ${complianceAt(size)}) * ${size})` : form`${phi} * ${size}`;
  };
  const hardened = numberBefore(memory, "plasticStrain");
  const yieldAfter = (slip: Form): Form =>
    form`replacing(${yieldStress as Form}, ${PLASTIC_STRAIN}, ${hardened} + ${slip})`;
  const creeping = form`${LOCAL_UNKNOWN} - ${complianceAt(sizeAt(LOCAL_UNKNOWN))}`;
  const yielding = (): { phi: Form; slip: Form; work: Form } => {
    const limit = yieldAfter(form`0`);
    const atLimit = complianceAt(limit);
    const yields = form`${sizeAt(atLimit)} > ${limit}`;
    const excess = form`${yieldAfter(slipAt(LOCAL_UNKNOWN))} / ${sizeAt(LOCAL_UNKNOWN)} - 1`;
    const phi = form`rootOf(if(${yields}, ${excess}, ${creeping}), ${LOCAL_UNKNOWN}, if(${yields}, ${atLimit}, 0))`;
    const slip = form`if(${yields}, ${slipAt(phi)}, 0)`;
    return { phi, slip, work: form`${slip} * (${limit} + ${sizeAt(phi)}) / 2` };
  };
  const { phi, slip, work } = yieldStress
    ? yielding()
    : { phi: form`rootOf(${creeping}, ${LOCAL_UNKNOWN}, 0)`, slip: form`0`, work: form`0` };
  const size = sizeAt(phi);
  const crept = form`${complianceAt(size)} * ${size}`;
  const inelastic = form`${earlier} + 1.5 * ${phi} * ${directionAt(phi)}`;
  const updates = {
    inelastic: newTensor(inelastic),
    dissipation: newNumber(form`${numberBefore(memory, "dissipation")} + ${work} + ${crept} * ${size}`),
    ...(yieldStress && { plasticStrain: newNumber(form`${hardened} + ${slip}`) }),
    ...(age && {
      age: newNumber(age),
      creepStrain: newNumber(form`${numberBefore(memory, "creepStrain")} + ${crept}`),
    }),
  };
  return { inelastic, updates };
}
