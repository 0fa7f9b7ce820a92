// Preloaded bolts. Behind a bolt's section the displacement is that ahead of it plus the shortening along the axis. The
// shortening is an unknown, and the force that does work on it is the force in the bolt.
import { fail, type GaugeState, linearReading } from "@ritzfem/analysis/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { boltAxisOf } from "../finite/bolt-axis.ts";
import { scaledBy } from "../finite/jet.ts";
import { both, evaluated, sumsOf } from "../finite/moving.ts";
import type { BoltSection } from "./bolt-sections.ts";
import type { ConnectorKind } from "./connectors.ts";
import { combined, type Row, rowTimes } from "./ends.ts";
import { type Bolt, nameOf } from "./items.ts";

export const bolt: ConnectorKind<Bolt> = {
  keys: ["preload", "shortening", "at", "axis", "name"],
  add(item, { model, connectors, axisymmetric }) {
    const { space } = model;
    const { first, size } = connectors.takeFreeNode();
    const section = space.cuts[connectors.bolts.size] as (typeof space.cuts)[number] & BoltSection;
    const { twins, axis } = section;
    const { firstDof, components } = space.field("u");
    const spare = Array.from({ length: size - 1 }, (_, k) => first + 1 + k);
    model.supports.fixDofs(spare, form`${spare.map(() => 0)}`);
    if ([...twins.values()].some((twin) => firstDof[twin] < 0))
      fail("The section of this bolt lies in cells that have no material.");
    const shortening: Row = [[first, 1]];
    const finite = axisymmetric ? undefined : connectors.finite;
    const turning = finite && boltAxisOf(model, section);
    const jump =
      finite && turning
        ? finite.changesOf(both(turning, sumsOf([shortening]), (along, [length]) => scaledBy(along, length)))
        : axis.map((share) => combined([shortening], [share]));
    const crossing: Row[number][][] = axis.map(() => []);
    for (const [node, twin] of twins)
      for (let k = 0; k < components; k++) {
        model.equate([[firstDof[twin] + k, 1], [firstDof[node] + k, -1], ...combined([jump[k]], [-1])]);
        crossing[k].push([firstDof[twin] + k, 1]);
      }
    const axisIn = (state: GaugeState): readonly number[] => {
      if (!turning) return axis;
      const { values, history } = model.supports.about ?? state;
      model.supports.rotations?.load({ values, history });
      return evaluated(turning, (dof) => values[dof]).map(({ value }) => value);
    };
    connectors.bolts.set(item, first);
    connectors.register(nameOf(item), () => ({
      force: { read: (state: GaugeState) => rowTimes(combined(crossing, axisIn(state)), state.forces()) },
      shortening: linearReading([shortening]),
    }));
  },
};
