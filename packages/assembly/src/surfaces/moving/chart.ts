// A face as a height z over the plane of another: x and y are along the tangents of that one, and z along its outward normal.
import { areaOf, type Polygon } from "../polygons.ts";
import { type Face, type Faces, FRAME } from "./faces.ts";

const MOST_STEPS = 12;
/** Newton's method converges quadratically, so the error after a step of this length is its square. */
const LAST_STEP = 1e-8;

/** Where the faces are: how far each node has moved, and the frame of each face. */
export interface Placement {
  readonly motion: Float64Array;
  readonly frames: Float64Array;
}

export class Chart {
  /** What `locate` has found: the reference coordinates, the shape functions, the height and its slopes. */
  readonly reference: Float64Array;
  readonly values: Float64Array;
  z = 0;
  slopeX = 0;
  slopeY = 0;
  private readonly faces: Faces;
  private readonly gradients: Float64Array;
  /** The x, y and z of each node. */
  private readonly local: Float64Array;
  /** The x and y of the latest point, and the derivatives of the reference coordinates by those, row after row. */
  private readonly map = new Float64Array(6);
  private readonly centreMap = new Float64Array(6);
  private knowsCentre = false;
  private face: Face;

  constructor(faces: Faces) {
    const most = faces.list.reduce((count, { nodes }) => Math.max(count, nodes.length), 0);
    this.faces = faces;
    this.face = faces.list[0];
    this.reference = new Float64Array(faces.dimension);
    this.values = new Float64Array(most);
    this.gradients = new Float64Array(2 * most);
    this.local = new Float64Array(3 * most);
  }

  /** Coordinates and motions are subtracted apart, so that a gap is rounded relative to a face and not to the model. */
  show(face: Face, over: Face, { motion, frames }: Placement): void {
    const { local } = this;
    const { coordinates } = this.faces;
    const { nodes } = face;
    const origin = 3 * over.nodes[0];
    const frame = FRAME * over.index;
    for (let k = 0; k < nodes.length; k++) {
      const at = 3 * nodes[k];
      const x = coordinates[at] - coordinates[origin] + (motion[at] - motion[origin]);
      const y = coordinates[at + 1] - coordinates[origin + 1] + (motion[at + 1] - motion[origin + 1]);
      const z = coordinates[at + 2] - coordinates[origin + 2] + (motion[at + 2] - motion[origin + 2]);
      for (let axis = 0, row = frame; axis < 3; axis++, row += 3)
        local[3 * k + axis] = frames[row] * x + frames[row + 1] * y + frames[row + 2] * z;
    }
    this.face = face;
    this.knowsCentre = false;
  }

  /** Its rim, anticlockwise. Of a line, it is the lowest and the highest x. */
  outline(): Polygon {
    const { local, face } = this;
    if (this.faces.dimension === 1) return [Math.min(local[0], local[3]), Math.max(local[0], local[3])];
    const polygon: Polygon = [];
    if (face.outline) for (const values of face.outline) polygon.push(this.sumOf(values, 0), this.sumOf(values, 1));
    else for (let k = 0; k < face.points.length; k++) polygon.push(local[3 * k], local[3 * k + 1]);
    if (areaOf(polygon) >= 0) return polygon;
    const reversed: Polygon = [];
    for (let at = polygon.length - 2; at >= 0; at -= 2) reversed.push(polygon[at], polygon[at + 1]);
    return reversed;
  }

  /** The x (0), y (1) or z (2) of the point at which the shape functions have some values. */
  sumOf(values: Float64Array, axis: number): number {
    let sum = 0;
    for (let k = 0; k < this.face.nodes.length; k++) sum += values[k] * this.local[3 * k + axis];
    return sum;
  }

  /** How far the face of a shell lies from its nodes, at the point that was located. */
  get height(): number {
    const { heights } = this.face;
    let sum = 0;
    for (let k = 0; heights && k < heights.length; k++) sum += this.values[k] * heights[k];
    return sum;
  }

  /** The derivative of a shape function by x (0) or y (1) there. Only a face in 3D has it. */
  gradientOf(node: number, axis: number): number {
    return this.gradients[2 * node] * this.map[2 + axis] + this.gradients[2 * node + 1] * this.map[4 + axis];
  }

  locate(x: number, y: number): void {
    const { reference, values, gradients, map, centreMap } = this;
    const { basis, centre, centreValues, centreGradients } = this.face.shapes;
    const isFace = reference.length === 2;
    if (!this.knowsCentre) {
      this.linearize(centreValues, centreGradients);
      centreMap.set(map);
      this.knowsCentre = true;
    }
    reference[0] = centre[0] + centreMap[2] * (x - centreMap[0]) + centreMap[3] * (y - centreMap[1]);
    if (isFace) reference[1] = centre[1] + centreMap[4] * (x - centreMap[0]) + centreMap[5] * (y - centreMap[1]);
    for (let step = 1; ; step++) {
      basis.evaluate(reference, values, gradients);
      this.linearize(values, gradients);
      const alongX = x - map[0];
      const alongY = isFace ? y - map[1] : 0;
      const first = map[2] * alongX + map[3] * alongY;
      const second = map[4] * alongX + map[5] * alongY;
      reference[0] += first;
      if (isFace) reference[1] += second;
      if (step < MOST_STEPS && Math.abs(first) + Math.abs(second) > LAST_STEP) continue;
      for (let k = 0; k < basis.nodeCount; k++)
        values[k] += isFace ? gradients[2 * k] * first + gradients[2 * k + 1] * second : gradients[k] * first;
      this.z += this.slopeX * alongX + this.slopeY * alongY;
      return;
    }
  }

  private linearize(values: Float64Array, gradients: Float64Array): void {
    const { local, map } = this;
    const isFace = this.reference.length === 2;
    let x = 0;
    let y = 0;
    let z = 0;
    let xByFirst = 0;
    let yByFirst = 0;
    let zByFirst = 0;
    let xBySecond = 0;
    let yBySecond = isFace ? 0 : 1;
    let zBySecond = 0;
    for (let k = 0, count = this.face.nodes.length; k < count; k++) {
      const first = gradients[isFace ? 2 * k : k];
      const second = isFace ? gradients[2 * k + 1] : 0;
      x += values[k] * local[3 * k];
      y += values[k] * local[3 * k + 1];
      z += values[k] * local[3 * k + 2];
      xByFirst += first * local[3 * k];
      yByFirst += first * local[3 * k + 1];
      zByFirst += first * local[3 * k + 2];
      xBySecond += second * local[3 * k];
      yBySecond += second * local[3 * k + 1];
      zBySecond += second * local[3 * k + 2];
    }
    const inverse = 1 / (xByFirst * yBySecond - xBySecond * yByFirst);
    map[0] = x;
    map[1] = y;
    map[2] = yBySecond * inverse;
    map[3] = -xBySecond * inverse;
    map[4] = -yByFirst * inverse;
    map[5] = xByFirst * inverse;
    this.z = z;
    this.slopeX = zByFirst * map[2] + zBySecond * map[4];
    this.slopeY = zByFirst * map[3] + zBySecond * map[5];
  }
}
