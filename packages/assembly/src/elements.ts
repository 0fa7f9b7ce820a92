// The loop by hand: each cell or side with its DOFs, and the shape functions at its quadrature points.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { mapPoint, pushForward, shapesAt } from "@ritzfem/dof/internal";
import type { Selector } from "@ritzfem/mesh";
import { batchesOf, ruleFor } from "./batches.ts";

/** A quadrature point of a cell or side. */
export interface ElementPoint {
  readonly position: number[];
  /** The share of the true length, area or volume. */
  readonly weight: number;
  /** The shape function of each node. */
  readonly values: number[];
  /** `gradients[node][axis]`. */
  readonly gradients: number[][];
  /** The outward unit normal on a side. Empty in a cell. */
  readonly normal: number[];
}

/** A cell, or a side as seen from its cell. */
export interface FiniteElement {
  readonly cell: number;
  /** Node by node, and at a node by component. */
  readonly dofs: Int32Array;
  readonly points: ElementPoint[];
}

/** What to loop over. */
export interface ElementOptions {
  /** The default is the field's cells of the highest dimension, or the whole boundary. */
  readonly on?: Selector;
  /** The quadrature degree. The default is twice the highest order in the space. */
  readonly degree?: number;
  readonly field?: string;
}

function* elements(space: Space, kind: "dx" | "ds", options: ElementOptions): Generator<FiniteElement> {
  requireKnownKeys(options, ["on", "degree", "field"]);
  const { mesh } = space;
  const field = space.field(options.field);
  if (field.blocks[0].signs) throw new InputError(`A ${field.family} field can be assembled only from a form.`);
  const {
    on,
    degree = 2 * Math.max(...space.fields.flatMap(({ blocks }) => blocks.map(({ basis }) => basis.degree))),
  } = options;
  for (const batch of batchesOf(mesh, kind, on, field.support)) {
    const rule = ruleFor(mesh, batch, degree);
    const coordinates = Array.from(rule.points);
    const { firstCell, count } = mesh.blocks[batch.block];
    const dimension = mesh.cellDimension(firstCell);
    for (const cell of batch.cells ?? new Int32Array(count).map((_, at) => firstCell + at)) {
      const points = Array.from(rule.weights, (weight, at): ElementPoint => {
        const reference = coordinates.slice(at * dimension, (at + 1) * dimension);
        const mapping = mapPoint(mesh, cell, reference);
        const direction = rule.normal ? pushForward(mapping, rule.normal) : [];
        const stretch = rule.normal ? Math.hypot(...direction) : 1;
        return {
          position: mapping.position,
          weight: weight * mapping.scale * stretch,
          normal: direction.map((entry) => entry / stretch),
          ...shapesAt(field.blocks[batch.block].basis, reference, mapping),
        };
      });
      yield { cell, dofs: space.cellDofs(cell, field.name), points };
    }
  }
}

/** The cells, for element matrices made by hand. */
export function eachCell(space: Space, options: ElementOptions = {}): Generator<FiniteElement> {
  return elements(space, "dx", options);
}

/** The sides, for element matrices made by hand. Each comes with all the DOFs and shape functions of its cell. */
export function eachSide(space: Space, options: ElementOptions = {}): Generator<FiniteElement> {
  return elements(space, "ds", options);
}
