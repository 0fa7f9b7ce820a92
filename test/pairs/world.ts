// One body, described in its own coordinates X, Y and Z and in its own units, and set in different worlds: turned, moved,
// renumbered, in other units, or as a slice of the solid that a 2D model stands for. It fills X from 1 to 2, Y from 0 to 1,
// and as a solid Z from 0 to 0.5.
import { Mesh, Region } from "ritzfem";
import { FILLINGS } from "../cells.ts";
import { range, seeded } from "../reference-matrix.ts";
import { shuffler } from "./rows.ts";

const { cos, sin, hypot, PI } = Math;

const SAME_UNITS = { L: 1, M: 1, T: 1, K: 1, I: 1 };
const OTHER_UNITS = { L: 40, M: 0.003, T: 7, K: 1.8, I: 20 };
/** The thickness of a slice of a plane model, and the angle of one of a body of revolution. */
const SLICE = 0.02;
const SHAPES = {
  1: { simplex: "line", brick: "line" },
  2: { simplex: "triangle", brick: "quadrilateral" },
  3: { simplex: "tetrahedron", brick: "hexahedron", wedge: "wedge", pyramid: "pyramid" },
};
/** Other orders of a cell's vertices that give the same cell. */
export const TURNS = {
  line: "10",
  triangle: "120",
  quadrilateral: "1230",
  tetrahedron: "1230",
  hexahedron: "15620473",
  wedge: "453120",
  pyramid: "12304",
};
const IDENTITY = [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));

export const DIMENSIONS = { line: 1, plane: 2, "plane-stress": 2, "plane-strain": 2, axisymmetric: 2, solid: 3 };

const times = (matrix, vector) => matrix.map((row) => row.reduce((sum, entry, k) => sum + entry * (vector[k] ?? 0), 0));
const transposed = (matrix) => matrix[0].map((_, j) => matrix.map((row) => row[j]));
const product = (a, b) => a.map((row) => times(transposed(b), row));
const about = (axis, angle) => {
  const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
  const turn = IDENTITY.map((row) => [...row]);
  [turn[i][i], turn[i][j], turn[j][i], turn[j][j]] = [cos(angle), sin(angle), -sin(angle), cos(angle)];
  return turn;
};

export class World {
  /** `kind` is "plain", "moved", "slice", "refined" or "implicit". `turns` is false for what is only to be shifted. */
  constructor(kind, row, seed, { turns = true, dimension = DIMENSIONS[row.model] } = {}) {
    const random = seeded(seed);
    const moved = kind === "moved";
    this.kind = kind;
    this.row = row;
    this.random = random;
    this.round = row.model === "axisymmetric";
    this.bodyDimension = dimension;
    this.dimension = kind === "slice" ? 3 : dimension;
    this.sector = kind === "slice" && this.round;
    this.units = moved ? OTHER_UNITS : SAME_UNITS;
    const axes = moved && turns && !this.round ? { 1: [], 2: [2], 3: [2, 0, 1] }[dimension] : [];
    /** Its rows are the body's axes. */
    this.turn = axes.reduce((turn, axis) => product(turn, about(axis, 0.3 + 5 * random())), IDENTITY);
    this.turned = axes.length > 0 || this.sector;
    this.shift = range(3).map((axis) =>
      moved && axis < dimension && !(this.round && axis === 0) ? 300 * random() : 0,
    );
    this.thickness = kind === "slice" ? undefined : this.q(0.3, "L");
    /** What this world's totals are of those of the model that it stands for. */
    this.fraction = this.sector ? sin(SLICE) / (2 * PI) : kind === "slice" ? SLICE / 0.3 : 1;
  }

  /** The factor of some dimensions, such as "M L-1 T-2". */
  unit(dimensions = "") {
    const powers = dimensions.split(" ").filter(Boolean);
    return powers.reduce((factor, power) => factor * this.units[power[0]] ** Number(power.slice(1) || 1), 1);
  }

  /** A number, an expression or a list of them, in this world's units. */
  q(value, dimensions) {
    if (Array.isArray(value)) return value.map((each) => this.q(each, dimensions));
    const factor = this.unit(dimensions);
    if (typeof value === "number") return factor * value;
    return factor === 1 ? value : `${factor} * (${value})`;
  }

  /** A total over the thickness or the circle. */
  total(value, dimensions) {
    return this.q(typeof value === "number" ? value * this.fraction : `${this.fraction} * (${value})`, dimensions);
  }

  /** Three components along the body's axes, as many as this world has along its own. */
  vector(components, dimensions, length = this.dimension) {
    const own = range(3).map((k) => (k < this.bodyDimension || length > this.dimension ? components[k] : 0));
    if (!this.turned) return this.q(own.slice(0, length), dimensions);
    return this.q(
      range(length).map((axis) => own.map((each, k) => `(${each}) * R[${k}, ${axis}]`).join(" + ")),
      dimensions,
    );
  }

  /** A 3×3 matrix in the body's axes. A slice does not couple its third axis to the others. */
  tensor(rows, dimensions) {
    const size = this.dimension;
    const entry = (i, j) => (i === j || Math.max(i, j) < this.bodyDimension ? rows[i][j] : 0);
    const turnedEntry = (a, b) =>
      range(9)
        .map((k) => `${entry(k % 3, Math.floor(k / 3))} * R[${k % 3}, ${a}] * R[${Math.floor(k / 3)}, ${b}]`)
        .join(" + ");
    return this.q(
      range(size).map((a) => range(size).map((b) => (this.turned ? turnedEntry(a, b) : entry(a, b)))),
      dimensions,
    );
  }

  /** Two directions in the body, as the `axes` of a material or a condition. */
  axes(first = [1, 0, 0], second = [0, 1, 0]) {
    return [first, second].map((direction) =>
      range(3).map((axis) => direction.map((each, k) => `${each} * R[${k}, ${axis}]`).join(" + ")),
    );
  }

  /** Where a point of the body is. In a slice it is half way through. */
  point([X, Y = 0, Z = 0], length = this.dimension) {
    if (this.sector) return [X * cos(SLICE / 2), Y, 0];
    const own = [X, this.bodyDimension > 1 ? Y : 0, this.kind === "slice" ? SLICE / 2 : this.bodyDimension > 2 ? Z : 0];
    return this.place(own).slice(0, length);
  }

  place(own) {
    if (this.sector) return [own[0] * cos(own[2] - SLICE / 2), own[1], own[0] * sin(own[2] - SLICE / 2)];
    return times(transposed(this.turn), own).map((value, axis) => this.units.L * value + this.shift[axis]);
  }

  /** The body's coordinates at a point of this world. */
  inBody(x, y, z) {
    if (this.sector) return [x / cos(SLICE / 2), y, 0];
    return times(
      this.turn,
      [x, y, z].map((value, axis) => (value - this.shift[axis]) / this.units.L),
    );
  }

  /** A vector or a tensor of this world along the body's axes, in its units, and cut to `size` axes. */
  read(value, dimensions, size = this.bodyDimension) {
    const factor = this.unit(dimensions);
    if (typeof value === "number") return [value / factor];
    if (typeof value[0] === "number")
      return times(this.turn, value)
        .map((each) => each / factor)
        .slice(0, size);
    const whole = product(product(this.turn, value), transposed(this.turn));
    return whole.slice(0, size).flatMap((row) => row.slice(0, size).map((each) => each / factor));
  }

  get parameters() {
    const offset = `[${["x", "y", "z"].map((name, axis) => `${name} - ${this.shift[axis]}`)}] / ${this.units.L}`;
    const r = "sqrt(x^2 + z^2)";
    return {
      R: this.sector ? `[[x, 0, z], [0, ${r}, 0], [-z, 0, x]] / ${r}` : this.turn,
      X: this.sector ? `x / ${cos(SLICE / 2)}` : `dot(R[0], ${offset})`,
      Y: this.sector ? "y" : `dot(R[1], ${offset})`,
      Z: this.bodyDimension === 3 ? `dot(R[2], ${offset})` : 0,
    };
  }

  /**
   * The groups are the sides left, right, bottom, top, front and back, and the cells of the right half, "layer". The refined
   * world has bricks, which are graded and far from square.
   */
  mesh(counts) {
    const { dimension, kind, random } = this;
    const asked = kind === "refined" ? "brick" : this.row.shape;
    const shape = kind === "slice" ? { simplex: "wedge", brick: "hexahedron" }[asked] : SHAPES[dimension][asked];
    const cells = range(dimension).map((axis) => (kind === "slice" && axis === 2 ? 1 : counts[axis]));
    const sizes = [1, 1, kind === "slice" ? SLICE : 0.5];
    const graded = (value, axis) => (kind === "refined" && axis === 1 ? value - 0.1 * sin(2 * PI * value) : value);
    const indices = new Map();
    const nodeAt = (point) => indices.get(`${point}`) ?? indices.set(`${point}`, indices.size).get(`${point}`);
    let connectivity = range(cells.reduce((a, b) => a * b)).flatMap((brick) => {
      const origin = cells.map(
        (count, axis) => Math.floor(brick / cells.slice(0, axis).reduce((a, b) => a * b, 1)) % count,
      );
      return FILLINGS[shape]
        .split(",")
        .map((filling) =>
          filling
            .split(" ")
            .map((code) => nodeAt(origin.map((start, axis) => start + Number(code === "c" ? 0.5 : code[axis])))),
        );
    });
    let own = [...indices.keys()].map((key) => {
      const steps = key.split(",");
      return range(3).map(
        (axis) => (axis === 0 ? 1 : 0) + sizes[axis] * graded((steps[axis] ?? 0) / (cells[axis] ?? 1), axis),
      );
    });
    if (kind === "moved") {
      const shuffled = shuffler(random);
      const order = shuffled(range(own.length));
      const turnedOnce = (cell) => Array.from(TURNS[shape], (vertex) => cell[vertex]);
      own = order.map((node) => own[node]);
      connectivity = shuffled(connectivity).map((cell) =>
        range(random.below(3)).reduce(
          turnedOnce,
          cell.map((node) => order.indexOf(node)),
        ),
      );
    }
    const mesh = new Mesh({
      coordinates: own.map((point) => this.place(point).slice(0, dimension)),
      cells: { [`${shape}${connectivity[0].length}`]: connectivity },
    });
    const faces = { left: [0, 1], right: [0, 2], bottom: [1, 0], top: [1, 1], front: [2, 0], back: [2, sizes[2]] };
    for (const [name, [axis, at]] of Object.entries(faces).slice(0, 2 * dimension)) {
      const sides = mesh
        .sides()
        .filter((side) => mesh.sideVertices(side).every((node) => hypot(own[node][axis] - at) < 1e-9));
      mesh.addGroup(name, new Region({ sides }));
    }
    const isOnRib = (node) => hypot(own[node][1] - 1, own[node][2]) < 1e-9;
    if (dimension === 3)
      mesh.addGroup("rib", new Region({ edges: mesh.edges().filter((edge) => mesh.edgeNodes(edge).every(isOnRib)) }));
    const layer = mesh.cells().filter((cell) => mesh.cellNodes(cell).every((node) => own[node][0] > 1.5 - 1e-9));
    mesh.addGroup("body", new Region({ cells: mesh.cells() }));
    return mesh.addGroup("layer", new Region({ cells: layer }));
  }
}
