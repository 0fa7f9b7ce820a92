// A body of every kind of cell. A shell, curved or folded, sticks out of a block, with a rib along one of its edges. A post
// runs from the rib's end down to a foot, a mast stands on the block, and a stay joins the mast to the shell's other corner.
import { Mesh, Region } from "ritzfem";
import { nodalBasis, referenceCell, sideOf } from "../../packages/mesh/src/internal.ts";
import { FILLINGS } from "../cells.ts";
import { range } from "../reference-matrix.ts";
import { shuffler } from "./rows.ts";
import { TURNS, World } from "./world.ts";

const TYPES = {
  1: ["hexahedron8", "tetrahedron4", "quadrilateral4", "triangle3", "line2"],
  2: ["hexahedron27", "tetrahedron10", "quadrilateral9", "triangle6", "line3"],
  serendipity: ["hexahedron20", "tetrahedron10", "quadrilateral8", "triangle6", "line3"],
};
const FOOT = [1.8, -0.2, -0.9];
const HEAD = [0.6, 0.6, 0.9];
/** Where the post and the mast are cut into two cells. */
const CUTS = [0, 0.6, 1];

const between = (from, to, fraction) => from.map((each, axis) => each + fraction * (to[axis] - each));
const mean = (points) => points[0].map((_, axis) => points.reduce((sum, each) => sum + each[axis], 0) / points.length);

/** The cells of a shape in one brick of a grid on the unit cube or square, as lists of vertices. */
function filling(shape, brick, counts) {
  const vertexOf = (code) => brick.map((start, axis) => (start + Number(code[axis])) / counts[axis]);
  return FILLINGS[shape].split(",").map((cell) => ({ shape, vertices: cell.split(" ").map(vertexOf) }));
}

export class StructureWorld extends World {
  constructor(kind, row, seed) {
    super(kind, row, seed, { dimension: 3 });
    /** In the moved world the normals of the shell point down and the beams run backwards, which reverses their local y. */
    this.sense = kind === "moved" ? -1 : 1;
  }

  /** A point of the body, from coordinates between 0 and 1 in a part. The block is half a unit long, and the shell a unit more. */
  within(part, a = 0, b = 0, c = 0) {
    const curved = this.row.form === "curved";
    if (part === "block") return [0.5 * a, b, 0.4 * c - 0.2];
    if (part === "shell") return [0.5 + a, b, curved ? -0.16 * a * a : -0.7 * Math.max(0, a - 0.5)];
    if (part === "skin") return this.within("block", a, b, 1);
    if (part === "rib") return this.within("shell", a, 0);
    if (part === "mast") return between(this.within("block", 1, 0.5, 1), HEAD, a);
    if (part === "stay") return between(HEAD, this.within("shell", 1, 1), a);
    const [X, Y, Z] = between(this.within("rib", 1), FOOT, a);
    return [X + (curved ? 0.2 * a * (1 - a) : 0), Y, Z];
  }

  at(...place) {
    return this.place(this.within(...place));
  }

  /** Each has its part, its shape, and its vertices within the part. A tied shell does not match the block or the rib. */
  cells() {
    const { shape, joint, skin } = this.row;
    const across = joint === "tie" ? 3 : 2;
    const isSimplex = shape === "triangles";
    const shellShape = (i, j) => (isSimplex || (shape === "both" && (i + j) % 2) ? "triangle" : "quadrilateral");
    const line = (cuts) => cuts.slice(1).map((to, k) => ({ shape: "line", vertices: [[cuts[k]], [to]] }));
    const parts = {
      block: range(4).flatMap((k) => filling(isSimplex ? "tetrahedron" : "hexahedron", [0, k % 2, k >> 1], [1, 2, 2])),
      shell: range(across).flatMap((j) => [0, 1].flatMap((i) => filling(shellShape(i, j), [i, j], [2, across]))),
      skin:
        skin === "no" ? [] : [0, 1].flatMap((j) => filling(isSimplex ? "triangle" : "quadrilateral", [0, j], [1, 2])),
      rib: line([0, 0.5, 1]),
      post: line(CUTS),
      mast: line(CUTS),
      stay: line([0, 1]),
    };
    return Object.entries(parts).flatMap(([part, cells]) => cells.map((cell) => ({ part, ...cell })));
  }

  /** The same cell, with its vertices in another order. */
  reordered({ part, shape, vertices }) {
    const turnedOnce = (list) => Array.from(TURNS[shape], (vertex) => list[vertex]);
    const turned = shape === "line" ? vertices : range(this.random.below(3)).reduce(turnedOnce, vertices);
    return { part, shape, vertices: part === "block" ? turned : turned.toReversed() };
  }

  /** Each part is a group. So are the block's "wall", "face", "top" and "bottom", the shell's edges "root", "flank" and "tip", and the nodes "foot" and "head". */
  mesh() {
    const { order, form, joint } = this.row;
    const moved = this.kind === "moved";
    const shuffled = moved ? shuffler(this.random) : (list) => list;
    // A folded body loses nothing if its mesh is of first order, and the problem raises that.
    const types = TYPES[order === "2" && form === "folded" ? 1 : order];
    const pieces = { block: "block", skin: "block", shell: "shell", rib: "rib", post: "rib", mast: "mast" };
    const points = new Map();
    const keyOf = (part, place) => {
      const point = this.within(part, ...place);
      const piece = pieces[part] ?? ["mast", "shell"][place[0]] ?? part;
      const key = `${joint === "tie" ? piece : ""} ${point.map((each) => Math.round(1e6 * each))}`;
      points.set(key, point);
      return key;
    };
    const all = shuffled(this.cells()).map((cell) => (moved ? this.reordered(cell) : cell));
    const cells = types.flatMap((type) => {
      const { shape, nodeVertices } = nodalBasis(type);
      const keysOf = ({ part, vertices }) => nodeVertices.map((own) => keyOf(part, mean(own.map((k) => vertices[k]))));
      return all.filter((cell) => cell.shape === shape).map((cell) => ({ ...cell, type, keys: keysOf(cell) }));
    });
    const keys = shuffled([...points.keys()]);
    const blocks = {};
    for (const { type, keys: own } of cells) {
      blocks[type] ??= [];
      blocks[type].push(own.map((key) => keys.indexOf(key)));
    }
    const cellsOf = (part) => range(cells.length).filter((cell) => cells[cell].part === part);
    const parts = [...new Set(cells.map(({ part }) => part))];
    const mesh = new Mesh({
      coordinates: keys.map((key) => this.place(points.get(key))),
      cells: blocks,
      groups: Object.fromEntries(parts.map((part) => [part, new Region({ cells: cellsOf(part) })])),
    }).including();
    const addSides = (name, part, axis, at) => {
      const liesThere = (node) => Math.abs(points.get(keys[node])[axis] - at) < 1e-9;
      const own = cellsOf(part).flatMap((cell) =>
        referenceCell(cells[cell].shape).sides.map((_, k) => sideOf(cell, k)),
      );
      mesh.addGroup(name, new Region({ sides: own.filter((side) => mesh.sideVertices(side).every(liesThere)) }));
    };
    addSides("wall", "block", 0, 0);
    addSides("face", "block", 0, 0.5);
    addSides("top", "block", 2, 0.2);
    addSides("bottom", "block", 2, -0.2);
    addSides("root", "shell", 0, 0.5);
    addSides("flank", "shell", 1, 0);
    addSides("tip", "shell", 0, 1.5);
    mesh.addGroup("foot", new Region({ nodes: [keys.indexOf(keyOf("post", [1]))] }));
    return mesh.addGroup("head", new Region({ nodes: [keys.indexOf(keyOf("mast", [1]))] }));
  }
}
