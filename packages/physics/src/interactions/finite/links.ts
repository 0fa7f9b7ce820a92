// The terms by which equations between DOFs follow a body through rotations of any size.
import type { Formulation } from "@ritzfem/analysis/internal";
import { addTo, nodesOfDofs, type Sum } from "@ritzfem/assembly/internal";
import { combined, lifted, type Row, rotationOf } from "../connectors/ends.ts";
import { AXES, UNIT_ROWS } from "../connectors/values.ts";
import { Jet, type JetVector } from "./jet.ts";
import { both, type Moving, relativeTurn, rowsFrom, swingOf, type Turn, turnOf, vectorOfTurn } from "./moving.ts";

/** A number that is its first value plus some terms. */
interface Factor {
  readonly initial: number;
  readonly change: Row;
}

/** What a DOF is: the displacement of a place along an axis, or its rotation about one. */
interface Meaning {
  readonly first: number;
  readonly axis: number;
  /** A rotation has none. */
  readonly position?: readonly number[];
}

export class FiniteLinks {
  private readonly model: Formulation;
  /** By the DOF of a rotation about z: the change of each column of its matrix. */
  private readonly columns = new Map<number, Row[][]>();
  private nodes: Int32Array | undefined;

  constructor(model: Formulation) {
    this.model = model;
  }

  turnOf(rotation: readonly Row[]): Moving<Turn> {
    return turnOf(this.model.supports.rotations, rotation);
  }

  /** The terms by which some numbers differ from their first values. They are linear in all inputs but the `leading` ones. */
  changesOf({ inputs, at }: Moving<JetVector>, leading?: number): Row[] {
    const evaluate = (values: readonly number[]): JetVector => at(Jet.inputs(values));
    return this.model.supports.constraints.nonlinearTerms.changesOf({ inputs, leading, evaluate });
  }

  /** R a − a, for the rotation of one node or remote point. */
  swingOf(rotation: readonly Row[], arm: readonly number[]): Row[] {
    const columns = this.columnsOf(rotation);
    return AXES.map((axis) =>
      combined(
        columns.map((column) => column[axis]),
        arm,
      ),
    );
  }

  /** The change of a sum of products. Only the right factors may have many DOFs. */
  productOf(left: readonly Factor[], right: readonly Factor[]): Row {
    const factors = [...left, ...right];
    const size = factors.length;
    const partnerOf = (at: number): number => (at + left.length) % size;
    const hessian = Array.from({ length: size ** 2 }, (_, at) =>
      Number(at % size === partnerOf(Math.floor(at / size))),
    );
    return this.model.supports.constraints.nonlinearTerms.changesOf({
      inputs: factors.map(({ change }) => change),
      leading: left.length,
      evaluate(changes) {
        const gradient = factors.map((_, at) => factors[partnerOf(at)].initial + changes[partnerOf(at)]);
        const value = left.reduce((sum, _, at) => sum + gradient[at] * gradient[partnerOf(at)], 0);
        return [{ value, gradient, hessian }];
      },
    })[0];
  }

  /**
   * A linear equation that small rigid motions meet, as it reads for an observer who turns with one node or remote point. To
   * first order it is the same, and a rigid motion of any size meets it.
   */
  corotated(equation: Iterable<readonly [number, number]>, rotation: readonly Row[]): Sum {
    const { components } = this.model.field;
    const moments = AXES.map(() => AXES.map(() => ({ initial: 0, change: [] as [number, number][] })));
    const others = new Map<number, number[]>();
    const sum: Sum = new Map();
    let origin: readonly number[] | undefined;
    for (const [dof, weight] of equation) {
      const { first, axis, position } = this.meaningOf(dof);
      sum.set(dof, 0);
      origin ??= position;
      if (position && origin)
        for (const k of AXES.slice(0, components)) {
          moments[axis][k].initial += weight * (position[k] - origin[k]);
          moments[axis][k].change.push([first + k, weight]);
        }
      else if (!rotation.some((row) => row[0]?.[0] === dof)) {
        const weights = others.get(first) ?? [0, 0, 0];
        weights[axis] += weight;
        others.set(first, weights);
      }
    }
    const axes = this.columnsOf(rotation).flatMap((column, axis) =>
      column.map((change, k) => ({ initial: UNIT_ROWS[axis][k], change })),
    );
    const relative = Array.from(others, ([first, weights]) => {
      const turn = both(this.turnOf(rotation), this.turnOf(rowsFrom(first)), relativeTurn);
      return combined(this.changesOf({ ...turn, at: (inputs) => vectorOfTurn(turn.at(inputs)) }), weights);
    });
    for (const [index, weight] of [this.productOf(axes, moments.flat()), ...relative].flat()) addTo(sum, index, weight);
    return sum;
  }

  private columnsOf(rotation: readonly Row[]): Row[][] {
    const [[key]] = rotation[2];
    const known = this.columns.get(key);
    if (known) return known;
    const { inputs, at } = this.turnOf(rotation);
    const entries = this.changesOf({
      inputs,
      at(jets) {
        const turn = at(jets);
        return UNIT_ROWS.flatMap((unit) => swingOf(turn, unit));
      },
    });
    const columns = AXES.map((axis) => entries.slice(3 * axis, 3 * axis + 3));
    this.columns.set(key, columns);
    return columns;
  }

  private meaningOf(dof: number): Meaning {
    const { space, field } = this.model;
    this.nodes ??= nodesOfDofs(space);
    const node = this.nodes[dof];
    const within = (first: number): boolean => first >= 0 && dof >= first && dof < first + field.components;
    if (node >= 0 && within(field.firstDof[node])) {
      const first = field.firstDof[node];
      return { first, axis: dof - first, position: lifted(space.mesh, space.position(node)) };
    }
    // A remote point has its rotation after its displacement.
    const point = node < 0 ? space.freeNodes.findLast(({ first }) => first <= dof) : undefined;
    if (point && within(point.first)) return { first: point.first, axis: dof - point.first, position: point.position };
    const first = point ? point.first + field.components : (rotationOf(space)?.firstDof[node] as number);
    return { first, axis: dof - first };
  }
}

/** It is undefined unless a model's displacements are large. */
export function finiteLinksOf(model: Formulation): FiniteLinks | undefined {
  return model.traits.largeDisplacement ? new FiniteLinks(model) : undefined;
}
