// What reports can ask of a contact by its name.
import type { Value } from "@ritzfem/dof";
import type { Gauge, Reading } from "../solution/context.ts";
import type { ContactPair } from "./pair.ts";
import { ContactRecord, TOTALS } from "./record.ts";

export function gaugeOf(pair: ContactPair): Gauge {
  const reading = (read: (record: ContactRecord) => Value): Reading => ({
    read: ({ contacts }) => read(new ContactRecord(pair.faces, contacts?.get(pair.key))),
  });
  const totals = (["normalForce", "area", "slipArea", "dissipation"] as const).map((name) => [
    name,
    reading((record) => record.totals[TOTALS[name]]),
  ]);
  return {
    force: reading(({ forces }) => pair.sumOnFirst(forces, 3).slice(0, pair.components)),
    ...Object.fromEntries(totals),
    gap: reading(({ gaps }) => gaps.reduce((a, b) => Math.min(a, b))),
    ...(pair.conductance && { heatFlow: reading(({ flows }) => pair.sumOnFirst(flows, 1)[0]) }),
  };
}
