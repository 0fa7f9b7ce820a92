// How far the material of shells and beams reaches from their nodes, for the joints that they make.

import { type Formulation, sumOf } from "@ritzfem/analysis/internal";
import { type CellSampler, cellSampler, inspect } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { holds } from "@ritzfem/mesh/internal";
import type { ThinSizes } from "../interactions/interaction.ts";
import { cellsIn } from "./assignment.ts";
import { isTruss, sectionOf } from "./beams/material.ts";
import { readerOn } from "./beams/properties.ts";
import type { Assigned } from "./body.ts";
import { readSection } from "./sections/index.ts";
import { directorsOf } from "./shells/directors.ts";
import { layersOf } from "./shells/section.ts";

/** The thickness, the offset, the radius of gyration and the reach of a material's cells. */
function sizesOf(model: Formulation, { material, cells }: Assigned): Form {
  const offset = model.quantity(material.offset ?? 0);
  if (model.space.mesh.cellDimension(cells[0]) === 2) {
    const thickness = sumOf(layersOf(material).map((layer) => model.quantity(layer.thickness)));
    return form`[${thickness}, ${offset}, ${thickness} / 2, ${thickness} / 2 + abs(${offset})]`;
  }
  if (isTruss(material)) return form`[0, 0, 0, 0]`;
  const { area, inertia } = readSection(sectionOf(material), readerOn(model, new Region({ cells }))).profile;
  const gyration = form`sqrt((${inertia[0]} + ${inertia[1]}) / ${area})`;
  return form`[0, 0, ${gyration}, sqrt(3) * ${gyration} + sqrt(inner(${offset}, ${offset}))]`;
}

export function thinSizesOf(model: Formulation, assigned: readonly Assigned[]): ThinSizes {
  const { space } = model;
  const { mesh } = space;
  const samplers = new Map<Assigned, CellSampler | undefined>();
  const frozen = new Set<Assigned>();
  let owners: (Assigned | undefined)[] | undefined;
  let turned: Int32Array | undefined;
  const ownerOf = (cell: number): Assigned | undefined => {
    if (!owners) {
      owners = new Array(mesh.cellCount);
      for (const each of assigned)
        if (mesh.cellDimension(each.cells[0]) < 3) for (const own of each.cells) owners[own] = each;
    }
    return owners[cell];
  };
  const samplerOf = (owner: Assigned): CellSampler | undefined => {
    if (!samplers.has(owner)) {
      const sizes = sizesOf(model, owner);
      const isKnown = !inspect(mesh, sizes, space).unknown;
      samplers.set(owner, isKnown ? cellSampler(mesh, asForm(sizes, { t: 0 }), true) : undefined);
    }
    return samplers.get(owner);
  };
  const isTurned = (cell: number): boolean => {
    turned ??= directorsOf(space, cellsIn(assigned.filter(({ cells }) => mesh.cellDimension(cells[0]) === 2))).turned;
    return holds(turned, cell);
  };
  return {
    bends(cell) {
      const material = ownerOf(cell)?.material;
      return material !== undefined && !(mesh.cellDimension(cell) === 2 ? material.membrane : isTruss(material));
    },
    at(cell, reference) {
      const owner = ownerOf(cell);
      const values = owner && samplerOf(owner)?.(Int32Array.of(cell), { points: reference, weights: [1] });
      if (!values) return undefined;
      const [thickness, offset, gyration, reach] = values;
      return { thickness, offset: offset !== 0 && isTurned(cell) ? -offset : offset, gyration, reach };
    },
    freeze(cell) {
      const owner = ownerOf(cell);
      if (!owner || frozen.has(owner)) return;
      frozen.add(owner);
      const subject = "the width of the joint of a shell with a solid";
      model.supports.frozen.push({ value: sizesOf(model, owner), subject });
    },
  };
}
