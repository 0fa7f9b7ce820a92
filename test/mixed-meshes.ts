// A mesh of every dimension: a cube, a fin that sticks out of it, a wire from the fin's corner, and a point at its end.
import { box, Mesh, Region } from "ritzfem/mesh";
import { lowerElement, nodalBasis } from "../packages/mesh/src/internal.ts";

/** Builds cells from the positions of their vertices. The further nodes of second order lie amid those. */
export class Sketch {
  readonly coordinates = [];
  readonly cells = {};
  private readonly nodes = new Map();
  private readonly members = [];

  node(point) {
    const key = point.map((value) => Math.round(value * 1e9)).join();
    if (!this.nodes.has(key)) this.nodes.set(key, this.coordinates.push(point) - 1);
    return this.nodes.get(key);
  }

  add(group, type, vertices) {
    const mean = (own) => vertices[0].map((_, axis) => own.reduce((sum, k) => sum + vertices[k][axis], 0) / own.length);
    this.cells[type] ??= [];
    const place = this.cells[type].push(nodalBasis(type).nodeVertices.map((own) => this.node(mean(own)))) - 1;
    this.members.push({ group, type, place });
  }

  /** Adds the cells or the sides of a first-order mesh, with the type that `typeOf` gives for each one's. */
  addPart(group, mesh, part, selector, typeOf = (type) => type) {
    const axes = mesh.coordinateDimension;
    for (const member of mesh[part](selector)) {
      const { type, nodes } = lowerElement(mesh, part, member);
      this.add(
        group,
        typeOf(type),
        nodes.map((node) => [...mesh.coordinates.subarray(axes * node, axes * (node + 1))]),
      );
    }
  }

  mesh(place = (point) => point) {
    const types = Object.keys(this.cells);
    const first = (type) => types.slice(0, types.indexOf(type)).reduce((sum, each) => sum + this.cells[each].length, 0);
    const cellsOf = (name) =>
      this.members.filter(({ group }) => group === name).map((each) => first(each.type) + each.place);
    const names = [...new Set(this.members.map(({ group }) => group))];
    const groups = Object.fromEntries(names.map((name) => [name, new Region({ cells: cellsOf(name) })]));
    return new Mesh({ coordinates: this.coordinates.map(place), cells: this.cells, groups });
  }
}

const SECOND_ORDER = {
  line2: "line3",
  triangle3: "triangle6",
  quadrilateral4: "quadrilateral9",
  tetrahedron4: "tetrahedron10",
  hexahedron8: "hexahedron27",
};

export const ofOrder = (order) => (type) => (order === 2 ? (SECOND_ORDER[type] ?? type) : type);

/**
 * The `solid` is the unit cube, with the `wall` x = 0 and the `skin` z = 0. The `fin` goes on from its top to x = 2, where
 * its `tip` is. The `wire` goes on from (2, 0, 1) to its `end` at (3, 0, 1). Lower cells are listed before the solid's.
 */
export function finnedCube({
  shape = "tetrahedron",
  cells = 2,
  orders = [1, 1],
  along = cells,
  place = undefined,
} = {}) {
  const sketch = new Sketch();
  const cube = box({ size: [1, 1, 1], cells: [cells, cells, cells], shape });
  const beyond = box({ size: [1, 1, 1], cells: [along, cells, 1], origin: [1, 0, 0], shape });
  const lower = ofOrder(orders[1]);
  sketch.add("end", "point1", [[3, 0, 1]]);
  for (let k = 0; k < along; k++)
    sketch.add("wire", lower("line2"), [
      [2 + k / along, 0, 1],
      [2 + (k + 1) / along, 0, 1],
    ]);
  for (let k = 0; k < cells; k++)
    sketch.add("tip", lower("line2"), [
      [2, k / cells, 1],
      [2, (k + 1) / cells, 1],
    ]);
  sketch.addPart("fin", beyond, "sides", "zmax", lower);
  sketch.addPart("solid", cube, "cells", undefined, ofOrder(orders[0]));
  sketch.addPart("wall", cube, "sides", "xmin", ofOrder(orders[0]));
  sketch.addPart("skin", cube, "sides", "zmin", ofOrder(orders[0]));
  return sketch.mesh(place);
}

/** For each group, the dimension and the size of its cells once they take part. */
export function sizesOf(mesh, names = ["solid", "wall", "skin", "fin", "tip", "wire", "end"]) {
  const whole = mesh.including(names.filter((name) => name !== "solid"));
  return Object.fromEntries(
    names.map((name) => [name, [whole.cellDimension(whole.cells(name)[0]), Number(whole.measure(name).toFixed(9))]]),
  );
}

export const SIZES = { solid: [3, 1], wall: [2, 1], skin: [2, 1], fin: [2, 1], tip: [1, 1], wire: [1, 1], end: [0, 1] };
