// What a support or a load of a solid is given as, and what it has to work with.
import type { Located } from "@ritzfem/analysis";
import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { ConnectorCondition } from "../../interactions/connectors/items.ts";
import type { ElasticMaterial } from "../materials.ts";
import type { Response, SolidModel } from "../response.ts";

/** A support or a load. */
export interface ElasticCondition extends Located, ConnectorCondition {
  /** A vector, or some of `{ x, y, z }`. */
  readonly displacement?: Quantity;
  /** Positive pushes on the body. At large strain it follows the surface. */
  readonly pressure?: Quantity;
  /** Per area. */
  readonly traction?: Quantity;
  /** Per volume. */
  readonly bodyForce?: Quantity;
  /** The acceleration of gravity. */
  readonly gravity?: Quantity;
  /** Turning at `speed`, in radians per time, about a line. The default axis is z, or y if the model is axisymmetric. */
  readonly centrifugal?: { readonly speed: Quantity; readonly axis?: Quantity; readonly center?: Quantity };
  /** At a point, or at each selected node. */
  readonly force?: Quantity;
  /** Spread evenly over the volume of the selection's cells, or else the area of its sides, its edges or its nodes. */
  readonly totalForce?: Quantity;
  /** A rigid shape that these sides may touch, without friction: the distance from it, negative inside. */
  readonly contact?: Quantity;
  /** The frame of `displacement`, `force`, `totalForce` and `traction`: its first axis, and a vector in the plane of its first two. */
  readonly axes?: Quantity;
}

export interface Solid {
  readonly kind: SolidModel;
  readonly depth: Form;
  readonly materials: readonly ElasticMaterial[];
  readonly response: Response;
}

/** One condition on a solid. */
export interface Setting extends Solid {
  readonly model: Formulation;
  readonly condition: ElasticCondition;
  /** Its `axes`, as the rows of a matrix. */
  readonly frame: Form | undefined;
  /** The key that is being read. */
  readonly key: string;
}

/** What one key of a condition adds to the model. */
export type Apply<V = Quantity> = (value: V, setting: Setting) => void;

/** A value that must be a vector of the model's dimension. */
export function vectorOf(value: Quantity, { model, key }: Setting): Form {
  return model.shaped(value, key, model.space.mesh.dimension);
}

/** A vector that is given along the condition's axes, in those of the whole. */
export function turned(value: Form, { frame }: Setting): Form {
  return frame ? form`dot(${value}, ${frame})` : value;
}

/** The term of a force per area or per volume. */
export function workOf(load: Form, over: "cells" | "sides", { model, depth, condition, key }: Setting): Form {
  return form`-dot(${load}, v) * ${depth} * ${model.measure(over, condition, key)}`;
}

/** Adds a load that at large strain follows the body. */
export function addFollowing(term: Form, { model, response }: Setting): void {
  if (response.large) model.addFollowerLoad(term);
  else model.add(term);
}
