// Adds the equations of a tie to a model. A node that is supported, or that follows another constraint already, cannot follow
// the tie too. Its equation is then added to those of its neighbours, in proportion to its weight, so a uniform traction
// still passes and nothing is constrained twice (Wohlmuth's treatment of cross points).

import { addSum, pointOfNode, type Sum, type Surface } from "@ritzfem/assembly/internal";
import { addLinkStiffness, type TieLink } from "./tie-links.ts";
import type { TieSetting } from "./tie-setting.ts";

/** A smaller coefficient is rounding, beside that of the DOF which follows. */
const NEGLIGIBLE = 1e-14;

/** A node that follows the other side of a tie. */
export interface TiedNode {
  /** The area or the length that it stands for. */
  readonly weight: number;
  /** Whether that is large enough for it to take over a neighbour's equation. */
  readonly isHeavy: boolean;
  readonly neighbours: () => readonly number[];
  /** Those of its DOFs that follow, as `dofOf` numbers them. */
  readonly slots: readonly number[];
  /** For each of those, a sum of DOFs that is zero, in which its own has a coefficient of about 1. */
  equations(): Sum[];
  readonly link?: () => TieLink | undefined;
}

function termsOf(first: number, sum: Sum): [number, number][] {
  const terms: [number, number][] = [[first, sum.get(first) ?? 0]];
  for (const term of sum) if (term[0] !== first && Math.abs(term[1]) > NEGLIGIBLE) terms.push(term);
  return terms;
}

/** That a prescribed DOF has the value across from it, if that is prescribed too. The model then checks that they agree. */
function agreementOf(setting: TieSetting, other: Surface, node: number, slot: number): Sum | undefined {
  const { values } = setting.model.supports.constraints;
  const dof = setting.dofOf(node, slot);
  const foot = Number.isNaN(values[dof]) ? undefined : other.nearest(pointOfNode(setting.space, node));
  if (!foot || foot.distance > 0.05 * foot.facet.size || (slot >= 3 && !setting.bends(foot.facet))) return undefined;
  const sum: Sum = new Map([[dof, 1]]);
  for (const [k, value] of foot.facet.at(foot.reference).values.entries())
    if (Math.abs(value) > 1e-9) sum.set(setting.dofOf(foot.facet.nodes[k], slot), -value);
  const total = [...sum.values()].reduce((a, b) => a + b);
  sum.set(dof, 1 - total);
  return [...sum.keys()].some((each) => Number.isNaN(values[each])) ? undefined : sum;
}

export function addTieEquations(setting: TieSetting, nodes: ReadonlyMap<number, TiedNode>, other: Surface): void {
  const { model } = setting;
  const isShared = (node: number, slot: number): boolean =>
    other.around.get(node)?.some((facet) => slot < 3 || setting.bends(facet)) ?? false;
  const isTaken = (node: number, slot: number): boolean =>
    isShared(node, slot) || model.supports.links.isClaimed(setting.dofOf(node, slot));
  const taken = new Set<number>();
  const takenOver = new Map<number, Sum>();
  const last: [dof: number, sum: Sum][] = [];
  for (const [node, { slots, weight, neighbours, equations }] of nodes) {
    if (!slots.some((slot) => isTaken(node, slot))) continue;
    for (const [at, sum] of equations().entries()) {
      const slot = slots[at];
      if (!isTaken(node, slot)) continue;
      const dof = setting.dofOf(node, slot);
      taken.add(dof);
      const heirs = [...new Set(neighbours())].filter((each) => {
        const tied = nodes.get(each);
        return tied?.isHeavy && tied.slots.includes(slot) && !isTaken(each, slot);
      });
      // Where two nodes match, the other can follow in this one's place, as if they were one.
      const matches = termsOf(dof, sum).length === 2;
      if (matches || heirs.length === 0) {
        const largest = [...sum]
          .filter(([each]) => each < model.space.dofCount)
          .reduce((a, b) => (Math.abs(b[1]) > Math.abs(a[1]) ? b : a));
        if (!isShared(node, slot)) last.push([dof, sum]);
        else if (Math.abs(largest[1]) > 1e-9) last.push([largest[0], sum]);
        continue;
      }
      const total = heirs.reduce((all, each) => all + (nodes.get(each) as TiedNode).weight, 0);
      for (const heir of heirs) {
        const added = takenOver.get(setting.dofOf(heir, slot)) ?? new Map();
        addSum(added, sum, weight / total);
        takenOver.set(setting.dofOf(heir, slot), added);
      }
      const agreement = isShared(node, slot) ? undefined : agreementOf(setting, other, node, slot);
      if (agreement) last.push([dof, agreement]);
    }
  }
  for (const [node, { slots, equations }] of nodes)
    for (const [at, sum] of equations().entries()) {
      const dof = setting.dofOf(node, slots[at]);
      if (taken.has(dof)) continue;
      const added = takenOver.get(dof);
      if (added) addSum(sum, added, 1);
      model.equate(termsOf(dof, sum));
    }
  for (const [dof, sum] of last) model.equate(termsOf(dof, sum));
  addLinkStiffness(setting, nodes);
}
