// The parts of a mesh that have names, and which of them lie under a click.
import { InputError } from "@ritzfem/base";
import { type Mesh, Region } from "@ritzfem/mesh";
import { type GroupKey, holds, locatePoint, nodalBasis, PARTS } from "@ritzfem/mesh/internal";

/** The digits of a clicked point: enough to find its node again. */
const DIGITS = 12;

const sizesOf = (region: Region): string => PARTS.map((part) => region[part].length).join();

/** Whether a mesh has surfaces or lines that are no mere names for the sides and the edges of its main cells. */
export function hasLooseCells({ lower }: Mesh): boolean {
  const count = lower.blocks.reduce((sum, block) => sum + (block.type === "point1" ? 0 : block.count), 0);
  return count > 0 && (lower.standalone || lower.dangling.some((each) => typeof each === "number" && each < count));
}

export class Places {
  readonly mesh: Mesh;
  /** By name, or by number where they have none. */
  readonly groups: readonly GroupKey[];
  readonly faces: readonly string[];
  /** The entities of the geometry that hold cells. */
  readonly bodies: readonly string[];

  constructor(mesh: Mesh) {
    const named = new Set(mesh.groupNames.map((name) => sizesOf(mesh.region(name))));
    const numbered = [...mesh.groups.keys()].filter((key) => typeof key === "number");
    this.mesh = mesh;
    this.groups = [...mesh.groupNames, ...numbered.filter((key) => !named.has(sizesOf(mesh.region(key))))];
    this.faces = mesh.faces().map(({ name }) => name);
    this.bodies = [...mesh.plain.entities].filter(([, { cells }]) => cells.length > 0).map(([name]) => name);
  }

  /** Of the cells that a structure must give a material to: the main ones, and those that stand by themselves. */
  get dimensions(): number[] {
    const { blocks, lower } = this.mesh;
    const all = [...blocks, ...(hasLooseCells(this.mesh) ? lower.blocks : [])];
    return [...new Set(all.map(({ type }) => nodalBasis(type).dimension))].filter((dimension) => dimension > 0);
  }

  get everything(): Region {
    return new Region({ cells: this.mesh.cells() });
  }

  /** What some names select. One that the mesh lacks selects nothing. */
  region(names: readonly GroupKey[]): Region {
    const known = names.filter((name) => {
      try {
        return this.mesh.keyOf(name) !== undefined;
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    });
    return known.length > 0 ? this.mesh.region(known) : new Region({});
  }

  /** Whether a name selects a cell, or a side. A group of nodes selects the sides between them. */
  has(name: GroupKey, part: "sides" | "cells", member: number): boolean {
    const region = this.region([name]);
    if (holds(region[part], member)) return true;
    const isOfNodes = part === "sides" && region.sides.length === 0 && region.nodes.length > 0;
    return isOfNodes && this.mesh.sideVertices(member).every((node) => holds(region.nodes, node));
  }

  /** The face or the body that a member is in, by the name of a group if one is just the same. */
  nameAt(part: "sides" | "cells", member: number): GroupKey | undefined {
    const sizeOf = (name: GroupKey): number => this.region([name])[part].length;
    const groups = this.groupsAt(part, member).toSorted((a, b) => sizeOf(a) - sizeOf(b));
    const own = (part === "sides" ? this.faces : this.bodies).find((name) => this.has(name, part, member));
    if (own === undefined) return groups[0];
    const members = this.region([own])[part].join();
    const isSame = (name: GroupKey): boolean => part === "cells" || this.region([name]).cells.length === 0;
    return groups.find((name) => isSame(name) && this.region([name])[part].join() === members) ?? own;
  }

  groupsAt(part: "sides" | "cells", member: number): GroupKey[] {
    return this.groups.filter((name) => this.has(name, part, member));
  }

  /** The names of bodies that hold some cells between them, unless one of the cells is in none. */
  bodiesWith(cells: Iterable<number>): GroupKey[] | undefined {
    const covered = new Uint8Array(this.mesh.cellCount);
    const names: GroupKey[] = [];
    for (const cell of cells) {
      if (covered[cell]) continue;
      const name = this.nameAt("cells", cell);
      if (name === undefined) return undefined;
      names.push(name);
      for (const each of this.region([name]).cells) covered[each] = 1;
    }
    return names;
  }

  cellAt(point: readonly number[]): number | undefined {
    return locatePoint(this.mesh, point)?.cell;
  }

  /** The node that is nearest to a point, among those of its cell. */
  nodeNear(point: readonly number[]): number | undefined {
    const isPoint = point.length === this.mesh.coordinateDimension && point.every(Number.isFinite);
    const cell = isPoint ? this.cellAt(point) : undefined;
    const distance = (node: number): number =>
      Math.hypot(...this.pointOf(node).map((each, axis) => each - point[axis]));
    return cell === undefined ? undefined : this.mesh.cellNodes(cell).sort((a, b) => distance(a) - distance(b))[0];
  }

  /** The coordinates of a node, without their rounding noise. */
  pointOf(node: number): number[] {
    const { coordinates, coordinateDimension: axes } = this.mesh;
    const point = Array.from(coordinates.subarray(node * axes, (node + 1) * axes));
    const noise = 10 ** -DIGITS * Math.hypot(...point);
    return point.map((each) => (Math.abs(each) < noise ? 0 : Number(each.toPrecision(DIGITS))));
  }

  /** What stands for a point in the picture: the node next to it. */
  regionAt(point: readonly number[]): Region | undefined {
    const node = this.nodeNear(point);
    return node === undefined ? undefined : new Region({ nodes: [node] });
  }
}
