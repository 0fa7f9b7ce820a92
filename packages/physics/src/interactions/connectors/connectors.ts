// What the connectors of a model share while they are added: their names, and the masses that loads act on.
import {
  type Formulation,
  fail,
  type Gauge,
  type GaugeState,
  linearReading,
  momentOf,
  type Physics,
} from "@ritzfem/analysis/internal";
import { type Configuration, loadableNodeCount } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import type { Form } from "@ritzfem/forms";
import type { Selector } from "@ritzfem/mesh";
import { type FiniteLinks, finiteLinksOf } from "../finite/links.ts";
import type { InteractionKind, Joined } from "../interaction.ts";
import { combined, type End, endAtNode, endAtPoint, type Row, rowTimes } from "./ends.ts";
import type { Placed } from "./items.ts";
import { asVector, type Sampled, UNIT_ROWS } from "./values.ts";

/** What a foundation needs of the body of a structure. */
interface Bedded {
  readonly cells: Int32Array;
  addResistance?(force: Form, cells: Int32Array): Form;
}

/** A remote point, with the DOFs of its displacement and of its rotation by axis, or -1 where it has none. */
export interface Point extends End {
  readonly dofs: { readonly u: readonly number[]; readonly rotation: readonly number[] };
}

export interface PointMass {
  readonly end: End;
  readonly mass: Sampled | undefined;
  /** The rotary inertia, and what makes a 3×3 matrix in x, y and z of its entries. */
  readonly inertia: { readonly value: Sampled; tensorOf(entries: readonly number[]): number[][] } | undefined;
}

/** A model whose connectors are being added. */
export interface Connecting extends Joined {
  readonly connectors: Connectors;
  readonly physics: Physics;
  /** Only a structure has them. */
  readonly bodies?: readonly Bedded[];
}

export type ConnectorKind<I> = InteractionKind<I, Connecting>;

export class Connectors {
  readonly gauges = new Map<string, Gauge>();
  readonly points = new Map<string, Point>();
  /** Only at large displacement. */
  readonly finite: FiniteLinks | undefined;
  readonly masses: PointMass[] = [];
  /** The DOF of the shortening of each bolt, by its item. */
  readonly bolts = new Map<object, number>();
  /** The free node that the next remote point or bolt has. They are added in the order of the space's. */
  private taken = 0;
  private knownExtent: number | undefined;
  private readonly model: Formulation;

  constructor(model: Formulation) {
    this.model = model;
    this.finite = finiteLinksOf(model);
  }

  /** The diagonal of the box around the mesh. */
  get extent(): number {
    this.knownExtent ??= this.model.extent;
    return this.knownExtent;
  }

  /** The readings `u` and, if it has one, `rotation`. */
  motionOf({ u, rotation }: End): Gauge {
    const { components } = this.model.field;
    const { supports } = this.model;
    const displacement = linearReading(u.slice(0, components));
    if (!rotation) return { u: displacement };
    const { rows, read } = linearReading(rotation.slice(components === 2 ? 2 : 0));
    const shown = (state: Configuration): Float64Array =>
      supports.rotations && !supports.about ? supports.rotations.withRotationVectors(state) : state.values;
    // A gradient finds a small rotation about x, y and z, which changes a rotation vector in another direction.
    const slopesIn = (state: GaugeState): Row[] => {
      const values = shown(state);
      const vector = asVector(rotation.map((row) => rowTimes(row, values)));
      return UNIT_ROWS.map((unit) => combined(rotation, momentOf(vector, asVector(unit))));
    };
    const turn = { rows, read: (state: GaugeState) => read({ ...state, values: shown(state) }) };
    return { u: displacement, rotation: supports.rotations ? { ...turn, slopesIn } : turn };
  }

  /** What the supports exert on each DOF, from a state's residual. */
  supportForces(state: Configuration & { forces(): Float64Array }): Float64Array {
    const { supports } = this.model;
    const forces = state.forces();
    const constraints = supports.constraintsIn(state);
    const passing = supports.links.passing(constraints);
    const supported = passing?.supported ?? constraints.held();
    return (passing?.elimination.gather(forces.slice()) ?? forces).map((force, dof) => supported[dof] * force);
  }

  /** What the equations between DOFs exert on each. */
  passedForces(state: Configuration & { forces(): Float64Array }): Float64Array {
    const forces = state.forces();
    return this.supportForces({ ...state, forces: () => forces }).map((held, dof) => forces[dof] - held);
  }

  takeFreeNode(): Formulation["space"]["freeNodes"][number] {
    return this.model.space.freeNodes[this.taken++];
  }

  /** Lets reports read a connector, if it has a name. */
  register(name: string | undefined, gauge: () => Gauge): void {
    if (name === undefined) return;
    if (this.gauges.has(name)) fail(`Two interactions are called "${name}". Give each a "name" of its own.`);
    this.gauges.set(name, gauge());
  }

  pointNamed(name: string): Point {
    if (this.points.size === 0)
      fail(`There is no remote point "${name}". Make one in "interactions", by "rigid" or "distributed".`);
    return this.points.get(requireChoice("point", name, [...this.points.keys()])) as Point;
  }

  nodesOf(on: Selector): number[] {
    const { space, subdomain } = this.model;
    const u = space.field("u");
    const count = loadableNodeCount(space, u);
    const nodes = Array.from(space.nodesOn(subdomain.resolve(on))).filter(
      (node) => node < count && u.firstDof[node] >= 0,
    );
    return nodes.length > 0 ? nodes : fail(`${describeSelection(on)} has no node that moves with the model.`);
  }

  /** One end for `at` or `point`, and one for each node that is `on` a selection. */
  endsOf({ at, on, point }: Placed, what: string): End[] {
    const { space, subdomain, traits } = this.model;
    if (point !== undefined) return [this.pointNamed(point)];
    if (at !== undefined) return [endAtPoint(space, at)];
    const nodes = this.nodesOf(on as Selector);
    const { cells, sides, edges } = space.mesh.region(subdomain.resolve(on as Selector));
    if (cells.length + edges.length + (space.mesh.dimension > 1 ? sides.length : 0) > 0 && nodes.length > 1)
      traits.perNode = `${what} that is "on" a group stands at each node, so more nodes make another model. Put it on a remote point${what === "a spring" ? ', or give a "foundation"' : ""}.`;
    return nodes.map((node) => endAtNode(space, node));
  }
}

export function describeSelection(on: Selector): string {
  return typeof on === "string" || typeof on === "number" ? `"${on}"` : "The selection";
}

/** Refuses an item that has not exactly one of some keys. */
export function requireOneOf(item: object, keys: readonly string[]): void {
  const given = keys.filter((key) => (item as Record<string, unknown>)[key] !== undefined);
  if (given.length > 1) fail(`Give "${given[0]}" or "${given[1]}", not both.`);
  if (given.length === 0) fail(`This needs one of: ${keys.join(", ")}.`);
}

export function rotationRowsOf({ rotation, position }: End, key: string): readonly Row[] {
  return (
    rotation ??
    fail(
      `"${key}" needs a rotation, and there is none at (${position.join(", ")}). Put it on a remote point, or on shells or beams of "physics: structure".`,
    )
  );
}
