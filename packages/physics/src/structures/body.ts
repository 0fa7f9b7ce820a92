// What each family of elements adds to a structure. The dimension of a material's cells decides its family.
import type { DrawnBeams, DrawnShells, Formulation } from "@ritzfem/analysis/internal";
import type { FieldOptions } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import type { Region } from "@ritzfem/mesh";
import type { ChangeOf } from "../solids/solid.ts";
import type { StructureMaterial, StructureProblem } from "./problem.ts";

/** A material, and the cells in which no later one replaces it. There is at least one. */
export interface Assigned {
  readonly material: StructureMaterial;
  readonly cells: Int32Array;
}

/** Some cells of a body, or some sides of those. */
export interface Place {
  readonly part: "cells" | "sides";
  readonly on: Region;
}

/** The keys of conditions that each body applies to its own cells and sides. */
export type SpreadKey =
  "pressure" | "traction" | "lineLoad" | "lineMoment" | "bodyForce" | "gravity" | "centrifugal" | "contact";

/** Cells of one dimension whose elements are alike. It has added its stiffness, inertia and damping to the model. */
export interface Body {
  readonly dimension: number;
  readonly cells: Int32Array;
  /** The term by which it resists, without loads or inertia. */
  readonly internalForce: Form;
  /** The test displacement, with whatever internal fields add to it. */
  readonly motion: Form;
  /** The same of the rotation, if it has one. */
  readonly turning?: Form;
  /** What `u` and `rotation` are in results, if internal fields add to them. */
  readonly completed?: Readonly<Record<string, Form>>;
  /** The keys that it takes on its cells, and on their sides. */
  readonly takes: Readonly<Record<Place["part"], readonly SpreadKey[]>>;
  /** The rows of `frame` are the condition's axes. */
  addLoad(key: SpreadKey, value: Quantity, place: Place, frame: Form | undefined): void;
  /** Of beams: adds a force per length against the motion of some cells, and gives its term. It reads the whole `u`. */
  addResistance?(force: Form, cells: Int32Array): Form;
  /** Adds what depends on the conditions and the interactions, once all of those are in. */
  finish?(): void;
  /** What its cells stand for in a picture. */
  drawn?(): { readonly shells?: DrawnShells; readonly beams?: DrawnBeams };
  /** Of shells: the smooth sheet of each cell, among those of all bodies. */
  sheets?(): Int32Array;
  /** Bodies that give the same name give it the same shape and meaning. */
  derived(changeOf: ChangeOf): Readonly<Record<string, Form>>;
}

export interface Family {
  readonly dimension: number;
  /** The keys that its materials may have, besides `on`. */
  readonly keys: readonly string[];
  /** All that its bodies may derive, and those of them that result files hold only if they are asked for. */
  readonly derived: readonly string[];
  readonly onDemand: readonly string[];
  /** Whether the field `rotation` lives on a material's cells. */
  rotates(material: StructureMaterial): boolean;
  /** Those of its cells that can move apart from their nodes, as a beam with a release does. */
  hingedCells?(assigned: readonly Assigned[], problem: StructureProblem): readonly number[];
  /** Further unknowns, which results do not show. `order` is that of `u`. */
  internalFields?(
    assigned: readonly Assigned[],
    problem: StructureProblem,
    order: number,
  ): Record<string, FieldOptions>;
  /** `model` has the whole structure; `model.restrictedTo(cells)` is that of one body. */
  formulate(model: Formulation, problem: StructureProblem, assigned: readonly Assigned[]): Body[];
}
