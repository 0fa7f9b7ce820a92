// Preloaded bolts. Behind a bolt's section the displacement is that ahead of it plus the shortening along the axis. The
// shortening is an unknown, and the force that does work on it is the force in the bolt.
import { fail, type GaugeState, linearReading } from "@ritzfem/analysis/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { BoltSection } from "./bolt-sections.ts";
import type { ConnectorKind } from "./connectors.ts";
import { type Row, rowTimes } from "./ends.ts";
import { type Bolt, nameOf } from "./items.ts";

export const bolt: ConnectorKind<Bolt> = {
  keys: ["preload", "shortening", "at", "axis", "name"],
  add(item, { model, connectors }) {
    const { space } = model;
    const { first, size } = connectors.takeFreeNode();
    const { twins, axis } = space.cuts[connectors.bolts.size] as (typeof space.cuts)[number] & BoltSection;
    const { firstDof, components } = space.field("u");
    const spare = Array.from({ length: size - 1 }, (_, k) => first + 1 + k);
    model.supports.fixDofs(spare, form`${spare.map(() => 0)}`);
    const crossing: Row[number][] = [];
    for (const [node, twin] of twins) {
      if (firstDof[twin] < 0) fail("The section of this bolt lies in cells that have no material.");
      for (let k = 0; k < components; k++) {
        const pair: Row = [
          [firstDof[twin] + k, 1],
          [firstDof[node] + k, -1],
        ];
        model.equate(axis[k] === 0 ? pair : [...pair, [first, -axis[k]]]);
        crossing.push([firstDof[twin] + k, axis[k]]);
      }
    }
    connectors.bolts.set(item, first);
    connectors.register(nameOf(item), () => ({
      force: { read: ({ forces }: GaugeState) => rowTimes(crossing, forces()) },
      shortening: linearReading([[[first, 1]]]),
    }));
  },
};
