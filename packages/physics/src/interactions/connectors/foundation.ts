// An elastic foundation, after Winkler: a traction -K u on some sides, shells or beams.
import { anywhere, type Formulation, fail, type GaugeState, requireWhole, sumOf } from "@ritzfem/analysis/internal";
import { Residual } from "@ritzfem/assembly";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { cellOfSide, holds } from "@ritzfem/mesh/internal";
import { localFrame } from "../../solids/conditions/index.ts";
import type { Connecting, ConnectorKind } from "./connectors.ts";
import { describeSelection } from "./connectors.ts";
import type { Foundation } from "./items.ts";
import { dampingFactor } from "./lumps.ts";

/** Where it lies, and the part of a motion that is across that. */
interface Bed {
  readonly measure: Form;
  /** The cells, if they are lines. */
  readonly lines?: Int32Array;
  readonly across?: (motion: Form) => Form;
}

function along(direction: Form, motion: Form): Form {
  return form`dot(${motion}, ${direction}) / dot(${direction}, ${direction}) * ${direction}`;
}

function bedOf(model: Formulation, item: Foundation): Bed {
  const { subdomain, field } = model;
  const { mesh } = subdomain;
  const cells = subdomain.cells(item.on).filter((cell) => mesh.cellDimension(cell) < field.components);
  const dimension = [2, 1].find((each) =>
    anywhere(
      mesh,
      cells.some((cell) => mesh.cellDimension(cell) === each),
    ),
  );
  if (dimension) {
    if (cells.some((cell) => mesh.cellDimension(cell) !== dimension))
      fail("A foundation cannot lie under surfaces and lines together. Give each its own.");
    const tangent = (k: number): Form => form`slope([x, y, z], ${k})`;
    const across: Bed["across"] = (motion) =>
      dimension === 2
        ? along(form`cross(${tangent(0)}, ${tangent(1)})`, motion)
        : form`${motion} - ${along(tangent(0), motion)}`;
    return { measure: form`dx(${new Region({ cells })})`, across, ...(dimension === 1 && { lines: cells }) };
  }
  const sides = subdomain.sides(item.on);
  if (!anywhere(mesh, sides.length > 0))
    fail(`A foundation lies under sides, shells or beams, but ${describeSelection(item.on)} has none.`);
  const areOfSolids = !anywhere(
    mesh,
    sides.some((side) => mesh.cellDimension(cellOfSide(side)) < field.components),
  );
  return {
    measure: model.measure("sides", item, "foundation"),
    ...(areOfSolids && { across: (motion: Form) => along(form`normal`, motion) }),
  };
}

function tractionOf(model: Formulation, item: Foundation, { across }: Bed): (motion: Form) => Form {
  const size = model.field.components;
  const given = model.quantity(item.foundation);
  const { shape, constant } = inspect(model.space.mesh, given, model.space);
  if (shape.length > 1 || shape.some((length) => length !== size))
    fail(`"foundation" must be a number, or a list of ${size}.`);
  if (constant)
    model.require(given, undefined, '"foundation"', "0 or more", (entries) => entries.every((entry) => entry >= 0));
  if (shape.length === 0) {
    if (item.axes !== undefined)
      fail('One number acts across the surface, so with "axes", "foundation" must be a list.');
    const part = across ?? fail('An edge has no one normal, so there "foundation" must be a list, by component.');
    return (motion) => form`${given} * ${part(motion)}`;
  }
  const frame = item.axes === undefined ? undefined : localFrame(model, item.axes);
  const range = Array.from({ length: size }, (_, k) => k);
  const axisOf = (k: number): Form => (frame ? form`${frame}[${k}]` : form`${range.map((each) => Number(each === k))}`);
  return (motion) => sumOf(range.map((k) => form`${given}[${k}] * dot(${motion}, ${axisOf(k)}) * ${axisOf(k)}`));
}

/** Adds a traction against the motion, and gives its term. A beam bends between its nodes, so it adds its own share. */
function addResistance({ model, depth, bodies = [] }: Connecting, { measure, lines }: Bed, traction: Form): Form {
  const addOver = (over: Form): Form => {
    const term = form`dot(${traction}, v) * ${depth} * ${over}`;
    model.add(term);
    return term;
  };
  const beams = bodies.filter((body) => body.addResistance);
  if (!lines || beams.length === 0) return addOver(measure);
  const others = lines.filter((cell) => !beams.some(({ cells }) => holds(cells, cell)));
  const terms = beams.flatMap((body) => {
    const own = lines.filter((cell) => holds(body.cells, cell));
    return (own.length > 0 && body.addResistance?.(traction, own)) || [];
  });
  return sumOf(others.length > 0 ? [...terms, addOver(form`dx(${new Region({ cells: others })})`)] : terms);
}

export const foundation: ConnectorKind<Foundation> = {
  keys: ["on", "axes", "name"],
  add(item, joined) {
    const { model, connectors } = joined;
    if (item.on === undefined) fail('A foundation needs "on", to name where it lies.');
    const bed = bedOf(model, item);
    const traction = tractionOf(model, item, bed);
    const term = addResistance(joined, bed, traction(form`u`));
    const factor = dampingFactor(model, 0);
    if (factor !== undefined) addResistance(joined, bed, traction(form`${model.quantity(factor)} * dt(u)`));
    connectors.register(item.name, () => {
      const { space } = model;
      requireWhole(space.mesh, "the force of a foundation");
      const residual = new Residual(space, model.own(term));
      const { firstDof, components } = space.field("u");
      const read = ({ values, time }: GaugeState): number[] => {
        const forces = residual.vector({ values, time });
        return Array.from({ length: components }, (_, k) =>
          firstDof.reduce((sum, first) => (first < 0 ? sum : sum + forces[first + k]), 0),
        );
      };
      return { force: { read } };
    });
  },
};
