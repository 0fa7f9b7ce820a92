// A tree of the boxes around faces. It is built once, and as the faces move only its boxes are fitted anew.
import type { Face, Faces } from "./faces.ts";

const LEAF_SIZE = 4;
/** As fractions of a face's size: how far it may reach beyond the box around its nodes. */
const BULGE = { linear: 1e-4, curved: 0.1 };

interface Branch {
  /** The lowest x, y and z, then the highest. */
  readonly box: Float64Array;
  readonly faces: readonly Face[];
  readonly children: readonly Branch[];
}

function branchOf(faces: readonly Face[]): Branch {
  const box = new Float64Array(6);
  if (faces.length <= LEAF_SIZE) return { box, faces, children: [] };
  const spreads = [0, 1, 2].map((axis) => {
    const places = faces.map(({ facet }) => facet.centre[axis]);
    return places.reduce((a, b) => Math.max(a, b)) - places.reduce((a, b) => Math.min(a, b));
  });
  const widest = spreads.indexOf(Math.max(...spreads));
  const sorted = faces.toSorted((a, b) => a.facet.centre[widest] - b.facet.centre[widest]);
  const half = faces.length >> 1;
  return { box, faces: [], children: [branchOf(sorted.slice(0, half)), branchOf(sorted.slice(half))] };
}

function widen(box: Float64Array, boxes: Float64Array, first: number): void {
  for (let axis = 0; axis < 3; axis++) {
    box[axis] = Math.min(box[axis], boxes[first + axis]);
    box[axis + 3] = Math.max(box[axis + 3], boxes[first + axis + 3]);
  }
}

export class FaceTree {
  private readonly faces: Faces;
  private readonly root: Branch;
  /** Of every face, also those that are not in the tree. */
  private readonly boxes: Float64Array;

  constructor(faces: Faces, sought: readonly Face[]) {
    this.faces = faces;
    this.root = branchOf(sought);
    this.boxes = new Float64Array(6 * faces.list.length);
  }

  fit(motion: Float64Array): void {
    const { boxes } = this;
    const { list, coordinates } = this.faces;
    for (const { index, nodes, facet } of list) {
      const bulge = facet.size * (facet.basis.degree > 1 ? BULGE.curved : BULGE.linear);
      for (let axis = 0; axis < 3; axis++) {
        let low = Number.POSITIVE_INFINITY;
        let high = Number.NEGATIVE_INFINITY;
        for (const node of nodes) {
          const place = coordinates[3 * node + axis] + motion[3 * node + axis];
          low = Math.min(low, place);
          high = Math.max(high, place);
        }
        boxes[6 * index + axis] = low - bulge;
        boxes[6 * index + axis + 3] = high + bulge;
      }
    }
    this.fitBranch(this.root);
  }

  /** Visits the faces whose boxes that of one face meets, as it is moved from `behind` it along a direction for ever. */
  sweep({ index }: Face, direction: ArrayLike<number>, behind: number, visit: (face: Face) => void): void {
    const { boxes } = this;
    const meets = (box: Float64Array, first: number): boolean => {
      let from = -behind;
      let to = Number.POSITIVE_INFINITY;
      for (let axis = 0; axis < 3; axis++) {
        const low = box[first + axis] - boxes[6 * index + axis + 3];
        const high = box[first + axis + 3] - boxes[6 * index + axis];
        const speed = direction[axis];
        if (speed === 0 && (low > 0 || high < 0)) return false;
        if (speed === 0) continue;
        from = Math.max(from, (speed > 0 ? low : high) / speed);
        to = Math.min(to, (speed > 0 ? high : low) / speed);
      }
      return from <= to;
    };
    const open = [this.root];
    for (let branch = open.pop(); branch; branch = open.pop()) {
      if (!meets(branch.box, 0)) continue;
      for (const child of branch.children) open.push(child);
      for (const face of branch.faces) if (meets(boxes, 6 * face.index)) visit(face);
    }
  }

  private fitBranch({ box, faces, children }: Branch): void {
    box.fill(Number.POSITIVE_INFINITY, 0, 3).fill(Number.NEGATIVE_INFINITY, 3);
    for (const { index } of faces) widen(box, this.boxes, 6 * index);
    for (const child of children) {
      this.fitBranch(child);
      widen(box, child.box, 0);
    }
  }
}
