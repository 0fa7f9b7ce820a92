// Which item of a problem gave which equations between DOFs.

import type { Constraints } from "@ritzfem/assembly";
import { Elimination } from "@ritzfem/assembly/internal";
import type { Selector } from "@ritzfem/mesh";
import type { ProblemConstraint } from "./settings.ts";

/** The equations from `first` to before `end`. */
export interface Link {
  /** A constraint, an interaction, or a condition along axes of its own. */
  readonly item: object | undefined;
  /** The item, if it is a constraint. */
  readonly constraint?: ProblemConstraint;
  /** Whether they hold nodes as a support does. Otherwise they only pass forces from node to node. */
  readonly holds: boolean;
  readonly first: number;
  end: number;
}

/** The equations by which the nodes of one group of a tie follow the other. */
export interface TiePart extends Pick<Link, "first" | "end"> {
  readonly group: number;
  readonly cells: readonly number[];
  readonly nodes: readonly number[];
  /** The nodes that the other group has too. */
  readonly ofBoth: ReadonlySet<number>;
}

/** A tie between meshes, whose equations are only as good as the meshes are. */
export interface MeshTie {
  readonly item: object;
  /** Its two selections, as given. A joint that nobody asked for has none. */
  readonly groups: readonly Selector[];
  readonly field: string;
  readonly parts: readonly TiePart[];
}

/** What tells the forces of supports from those that equations only pass on. */
interface Passing {
  /** Of those equations alone. Supported DOFs stay independent, so the force on each dependent one is that of its tie. */
  readonly elimination: Elimination;
  /** 1 for each DOF that a support acts on; and for each that a support or a constraint does. */
  readonly supported: Uint8Array;
  readonly constrained: Uint8Array;
}

/** A support along axes of its own, or a sliding wall, has at most this many terms. */
const AT_ONE_NODE = 3;
const CLAIMS = { constraint: 1, interaction: 2 };

/** What is the same for the facets of a field that have the same corners. */
export function facetKey(field: string, corners: readonly number[]): string {
  return `${field} ${corners.toSorted((a, b) => a - b)}`;
}

export class Links {
  readonly all: Link[] = [];
  readonly meshTies: MeshTie[] = [];
  /** By a key of each facet, the sides of ties that have it: twice the index of the tie, plus that of the group. */
  readonly tiedFacets = new Map<string, number[]>();
  private readonly constraints: Constraints;
  private claims: Uint8Array | undefined;
  private claimCount = 0;
  private passed: (Passing & { readonly constraints: Constraints }) | undefined;

  constructor(constraints: Constraints) {
    this.constraints = constraints;
  }

  /** Notes where the equations that were added since the last call came from. */
  note(item: object | undefined, holds: boolean, constraint?: ProblemConstraint): void {
    const last = this.all.at(-1);
    const first = last?.end ?? 0;
    const end = this.constraints.equations.length;
    if (last && last.item === item && last.holds === holds) last.end = end;
    else if (end > first) this.all.push({ item, constraint, holds, first, end });
  }

  of(equation: number): Link | undefined {
    return this.all.find(({ end }) => equation < end);
  }

  /** Of the constraints as they are in some state. It is undefined if every equation holds as a support does. */
  passing(constraints: Constraints): Passing | undefined {
    if (this.passed?.constraints === constraints || this.all.every(({ holds }) => holds)) return this.passed;
    const { values } = constraints;
    const { equations } = this.constraints;
    const { start, indices, weights } = equations.rows;
    const supported = this.constraints.fixed();
    const constrained = supported.slice();
    const independent = values.map((value) => 0 * value);
    const passes = new Uint8Array(equations.length);
    for (const { holds, constraint, first, end } of this.all) {
      if (holds || constraint) for (const dof of equations.dofsOf(first, end)) constrained[dof] = 1;
      if (!holds) passes.fill(1, first, end);
      for (let equation = first; holds && equation < end; equation++) {
        const own = weights.subarray(start[equation], start[equation + 1]);
        const largest = own.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
        for (let at = start[equation]; at < start[equation + 1]; at++) {
          supported[indices[at]] = 1;
          if (Math.abs(weights[at]) > 1e-10 * largest) independent[indices[at]] = 0;
        }
      }
    }
    const ties = constraints.equations.restated((equation) => (passes[equation] ? 0 : undefined));
    this.passed = { elimination: new Elimination(ties, independent), supported, constrained, constraints };
    return this.passed;
  }

  /**
   * If some DOFs all follow from one interaction, as those on a rigid body do: the equations of the other interactions.
   * With their forces passed on, what is left at those DOFs is what the one exerts.
   */
  besides(dofs: Int32Array, constraints: Constraints): Elimination | undefined {
    const { equations, values } = this.constraints;
    const { start, indices } = equations.rows;
    const owners = new Map<number, Link["item"]>();
    const interactions = this.all.filter(({ holds, first }) => !holds && equations.solvedForFirst[first]);
    for (const { item, first, end } of interactions.toReversed())
      for (let equation = first; equation < end; equation++) owners.set(indices[start[equation]], item);
    const owner = owners.get(dofs[0]);
    const others = interactions.filter(({ item }) => item !== owner);
    if (!owner || others.length === 0 || dofs.some((dof) => owners.get(dof) !== owner)) return undefined;
    const independent = values.map((value, dof) => (owners.get(dof) === owner ? 0 : 0 * value));
    const passes = new Uint8Array(equations.length);
    for (const { first, end } of others) passes.fill(1, first, end);
    return new Elimination(
      constraints.equations.restated((equation) => (passes[equation] ? 0 : undefined)),
      independent,
    );
  }

  /** Whether a DOF is prescribed, or is likely to follow from an equation so far. */
  isClaimed(dof: number): boolean {
    return this.claimOn(dof) > 0 || !Number.isNaN(this.constraints.values[dof]);
  }

  followsInteraction(dof: number): boolean {
    return this.claimOn(dof) === CLAIMS.interaction;
  }

  private claimOn(dof: number): number {
    const { equations, values } = this.constraints;
    this.claims ??= new Uint8Array(values.length);
    if (this.claimCount < equations.length) {
      const { start, indices, weights } = equations.rows;
      for (let equation = this.claimCount; equation < equations.length; equation++) {
        const isLocal = !equations.solvedForFirst[equation] && start[equation + 1] - start[equation] <= AT_ONE_NODE;
        const claim = equations.solvedForFirst[equation] ? CLAIMS.interaction : CLAIMS.constraint;
        const end = isLocal ? start[equation + 1] : start[equation] + 1;
        for (let at = start[equation]; at < end; at++)
          if (Math.abs(weights[at]) > 1e-10) this.claims[indices[at]] = claim;
      }
      this.claimCount = equations.length;
    }
    return this.claims[dof];
  }
}
