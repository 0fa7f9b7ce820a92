// The cells that a kind of physics is limited to, and what selections mean there.

import type { Form } from "@ritzfem/forms";
import type { Domain } from "@ritzfem/forms/internal";
import { builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { Region } from "@ritzfem/mesh";
import {
  boundaryOf,
  cellOfSide,
  highestCells,
  markedIndices,
  matchSides,
  sortedSet,
  verticesOf,
} from "@ritzfem/mesh/internal";
import { requireWhole } from "./communicator.ts";
import { fail } from "./places.ts";
import type { Located, ProblemConstraint } from "./settings.ts";

export class Subdomain {
  readonly mesh: Mesh;
  /** For the kind's forms. */
  readonly domain: Domain;
  /** Undefined if it is the whole mesh. */
  readonly region: Region | undefined;
  /** If it has lower cells: those and all main cells, for a `dx` that weighs each by its size. */
  readonly spanned: Region | undefined;
  private readonly inside: Uint8Array | undefined;
  /** For each side that faces it from outside, the same side as seen from inside. */
  private readonly turned = new Map<number, number>();

  /** Of the lower cells that take part in the mesh, it has only `lower`, and it has those whatever `on` says. */
  constructor(mesh: Mesh, on?: Selector, lower?: Int32Array) {
    const first = mesh.plain.cellCount;
    this.mesh = mesh;
    this.domain = {};
    if (lower?.length) this.spanned = new Region({ cells: sortedSet(mesh.plain.cells(), lower) });
    if (on === undefined && !lower) return;
    requireWhole(mesh, 'a kind of physics "on" some cells');
    const main = mesh.cells(on).filter((cell) => cell < first);
    const cells = lower ? sortedSet(main, lower) : main;
    if (cells.length === 0) fail(`A kind of physics is put on a selection that has no cells in ${mesh.name}.`);
    if (cells.length === mesh.cellCount) return;
    const inside = new Uint8Array(mesh.cellCount);
    for (const cell of cells) inside[cell] = 1;
    matchSides(mesh, (a, b, first, second) => {
      if (inside[a] !== inside[b]) this.turned.set(inside[a] ? second : first, inside[a] ? first : second);
    });
    this.inside = inside;
    this.region = new Region({ cells });
    if (main.length === first) return;
    const highest = lower ? markedIndices(highestCells(mesh, inside) as Uint8Array) : cells;
    const outer = mesh.sides().filter((side) => inside[cellOfSide(side)]);
    const sides = lower ? boundaryOf(mesh, highest) : [...outer, ...this.turned.values()];
    this.domain = { cells: lower ? new Region({ cells: highest }) : this.region, boundary: new Region({ sides }) };
  }

  /** Its cells, or those of a selection. */
  cells(on?: Selector): Int32Array {
    const { inside, mesh } = this;
    return inside ? mesh.cells(on).filter((cell) => inside[cell]) : mesh.cells(on);
  }

  /** Its boundary, or a selection's sides as seen from inside it. */
  sides(on?: Selector): Int32Array {
    const { inside, mesh, turned, domain } = this;
    if (!inside) return mesh.sides(on);
    if (on === undefined || (on === "boundary" && !mesh.groups.has(on))) return mesh.sides(domain.boundary);
    const sides = mesh.sides(this.resolve(on)).map((side) => turned.get(side) ?? side);
    return new Region({ sides: sides.filter((side) => inside[cellOfSide(side)]) }).sides;
  }

  /** What is left of a selection of cells. */
  clip(on: Selector | undefined): Selector | undefined {
    return this.region && on !== undefined ? new Region({ cells: this.cells(on) }) : (on ?? this.region);
  }

  /** What is left of a selection of sides. */
  ownSides(on: Selector): Selector {
    return this.region ? new Region({ sides: this.sides(on) }) : on;
  }

  /** A selection in which "boundary" is its own, and a test of position or a group of nodes picks the sides of that. */
  resolve(on: Selector): Selector {
    const { mesh, domain } = this;
    if (!domain.boundary) return on;
    if (Array.isArray(on)) return on.map((part) => this.resolve(part));
    if (on === "boundary" && !mesh.groups.has(on)) return domain.boundary;
    if (typeof on === "object" || (typeof on !== "function" && (mesh.has("cells", on) || mesh.has("sides", on))))
      return on;
    const nodes = new Set(mesh.nodes(on));
    const passes = (side: number): boolean => verticesOf(mesh, "sides", side).every((node) => nodes.has(node));
    const sides = [...this.turned.values()].filter(passes);
    return sides.length > 0 ? [on, new Region({ sides })] : on;
  }

  located({ on, at }: Located): Located {
    return { on: on === undefined ? on : this.resolve(on), at };
  }

  /** A constraint whose sides are seen from inside. */
  confine(tie: ProblemConstraint): ProblemConstraint {
    if (!this.region) return tie;
    const own = (on: Selector): Selector => (this.sides(on).length > 0 ? this.ownSides(on) : on);
    return { ...tie, periodic: tie.periodic?.map(own), slide: tie.slide === undefined ? undefined : own(tie.slide) };
  }

  /** Whether a side's own cell is outside it, and the cell across that side is inside. */
  liesAcross(side: number): boolean {
    return this.turned.has(side);
  }

  /** All the sides of a selection. Those that face it are seen from inside. */
  facing(on: Selector): Selector {
    const { mesh, turned } = this;
    return turned.size > 0 ? new Region({ sides: mesh.sides(on).map((side) => turned.get(side) ?? side) }) : on;
  }

  /** An expression that is zero outside, even if it has no value there. */
  masked(value: Form): Form {
    const { region } = this;
    if (!region) return value;
    const isInside = new Piecewise([
      [undefined, 0],
      [region, 1],
    ]);
    return form`if(${isInside} > 0, ${value}, 0 * ${value})`;
  }
}
