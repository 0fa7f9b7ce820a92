// The lowering of forms that may hold fields. It is apart from the rest so that a page can read expressions without spaces and kernels.
import { ComplexField, Field, type Value } from "@ritzfem/dof";
import { fieldOnMesh } from "@ritzfem/dof/internal";
import { indexIn } from "./bindings.ts";
import { joinParts } from "./complex.ts";
import { EvolvingField } from "./evolving-field.ts";
import { FieldInTime } from "./field-in-time.ts";
import { type Leaf, PREVIOUS, type Scalar } from "./graph.ts";
import { PlainLowering, type Scope } from "./lower.ts";
import type { Site } from "./site.ts";
import { Mistake, type Tensor, tensor, zip } from "./tensor.ts";
import { mayReadTime } from "./time-function.ts";

/** One graph, and the values that its leaves stand for, fields among them. */
export class Lowering extends PlainLowering {
  /** Whether a leaf is a function or a field that changes with the time. */
  changesInTime({ kind, index }: Leaf): boolean {
    if (kind === "function") return mayReadTime(this.functions[index]);
    return kind === "field" && this.fields[index] instanceof EvolvingField;
  }

  protected override get hasHistory(): boolean {
    return super.hasHistory || this.fields.some((field) => field instanceof FieldInTime && field.isHistory);
  }

  protected override bindObject(value: unknown, scope: Scope | undefined, site: Site): Tensor {
    if (value instanceof Field) return this.bindField(value);
    if (!(value instanceof ComplexField)) return super.bindObject(value, scope, site);
    const real = this.bind(value.real, scope, site);
    const imag = this.bind(value.imag, scope, site);
    return zip(this.graph, "join", real, imag, (...parts) => joinParts(this.graph, parts));
  }

  /** A field stands still unless its past is known. */
  protected override givenInTime(leaf: Leaf): Scalar | undefined {
    if (leaf.rate === 0 || leaf.kind !== "field") return super.givenInTime(leaf);
    const field = this.fields[leaf.index];
    const past = field instanceof FieldInTime ? field : undefined;
    const related = leaf.rate === PREVIOUS ? (past?.related("previous") ?? field) : past?.related("rate");
    if (typeof related === "string") throw new Mistake(related);
    if (!related) return this.graph.zero;
    return this.graph.changed(leaf, { index: indexIn(this.fields, fieldOnMesh(related, field.space.mesh)), rate: 0 });
  }

  private bindField(field: Field<Value>): Tensor {
    if (!this.mesh) throw new Mistake("A field is not a constant.");
    if (field.space.mesh.plain !== this.mesh.plain)
      throw new Mistake("This field lives on another mesh. Bring it over with interpolate or project.");
    const index = indexIn(this.fields, fieldOnMesh(field, this.mesh));
    return tensor(field.space.field(field.name).shape, (k) => this.graph.leaf("field", index, k));
  }
}
