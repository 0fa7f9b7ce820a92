// The results of a structure, from those of its bodies.

import type { Outputs } from "@ritzfem/analysis/internal";
import type { Form, Quantities } from "@ritzfem/forms";
import { asForm, byShape, builtInForm as form, onCells, Piecewise } from "@ritzfem/forms/internal";
import { type CellShape, type Mesh, Region } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import type { ChangeOf } from "../solids/solid.ts";
import { cellsIn, marksOf } from "./assignment.ts";
import type { Body } from "./body.ts";

type Cells = Pick<Body, "dimension" | "cells">;
type Piece = readonly [body: Cells, value: Form];

/** The value of each body in its own cells. */
function joined(mesh: Mesh, bodies: readonly Cells[], pieces: readonly Piece[]): Form {
  if (bodies.length === 1) return pieces[0][1];
  const forms: Partial<Record<CellShape, Form>> = {};
  for (const { type } of mesh.blocks) {
    const { shape, dimension } = nodalBasis(type);
    const own = pieces.filter(([body]) => body.dimension === dimension);
    if (own.length === 0) continue;
    const isAlone = bodies.filter((body) => body.dimension === dimension).length === 1;
    const byRegion = own.map(([{ cells }, value]) => [new Region({ cells }), value] as const);
    forms[shape] = isAlone ? own[0][1] : form`${new Piecewise([[undefined, form`0 * ${own[0][1]}`], ...byRegion])}`;
  }
  return byShape(forms);
}

function derivedBy(mesh: Mesh, bodies: readonly Body[], changeOf: ChangeOf): Record<string, Form> {
  const pieces = new Map<string, Piece[]>();
  for (const body of bodies)
    for (const [name, value] of Object.entries(body.derived(changeOf)))
      pieces.set(name, [...(pieces.get(name) ?? []), [body, value]]);
  const entries = Array.from(pieces, ([name, own]) => {
    const marks = marksOf(mesh, cellsIn(own.map(([body]) => body)));
    return [name, onCells(joined(mesh, bodies, own), marks)];
  });
  return Object.fromEntries(entries);
}

/** What is derived reads the unknowns themselves, although their names stand for more in results. */
function completion(
  mesh: Mesh,
  bodies: readonly Body[],
  derived: readonly string[],
  springs: Int32Array,
): Outputs["completed"] {
  const names = [...new Set(bodies.flatMap(({ completed = {} }) => Object.keys(completed)))];
  if (names.length === 0) return undefined;
  const wholes = names.map((name) => {
    const having = bodies.filter(({ turning }) => name === "u" || turning);
    const pieces = having.map((body): Piece => [body, body.completed?.[name] ?? asForm(name)]);
    const bare = name === "u" && springs.length > 0 ? [{ dimension: 1, cells: springs }] : [];
    const whole = joined(mesh, [...bodies, ...bare], [...pieces, ...bare.map((each): Piece => [each, asForm(name)])]);
    return [name, onCells(whole, marksOf(mesh, cellsIn([...having, ...bare])))] as const;
  });
  return (known: Quantities, changeOf?: ChangeOf) => {
    const unknowns = Object.fromEntries(names.map((name) => [name, known[name]]));
    // The part that the nodes give is left as it is, so that an amplitude keeps its rates.
    const inShape = wholes.map(([name, whole]) => {
      const own = asForm(name);
      return [
        name,
        changeOf ? onCells(form`${own} + ${changeOf(form`${whole} - ${own}`)}`, whole.support as Uint8Array) : whole,
      ] as const;
    });
    const all = [...inShape, ...derived.map((name) => [name, known[name]] as const)];
    return Object.fromEntries(all.map(([name, value]) => [name, asForm(value, unknowns)]));
  };
}

/** A name that is `taken` by a parameter keeps that meaning. `springs` are the cells of no body. */
export function resultsOf(
  mesh: Mesh,
  bodies: readonly Body[],
  taken: readonly string[],
  springs: Int32Array,
): Required<Pick<Outputs, "derived" | "supports" | "inMode">> & Pick<Outputs, "completed"> {
  const inMode = (changeOf: ChangeOf): Record<string, Form> =>
    Object.fromEntries(Object.entries(derivedBy(mesh, bodies, changeOf)).filter(([name]) => !taken.includes(name)));
  const derived = inMode((result) => result);
  const supports = Object.fromEntries(
    Object.entries(derived).map(([name, { support }]) => [name, support as Uint8Array]),
  );
  return { derived, supports, inMode, completed: completion(mesh, bodies, Object.keys(derived), springs) };
}
