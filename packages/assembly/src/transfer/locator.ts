// Finds the cell at each of very many points. The last cell is tried first, and then a tree of boxes.
import type { Mesh } from "@ritzfem/mesh";
import { CellSearch } from "@ritzfem/mesh/internal";
import { CellMap } from "./cell-map.ts";
import { CellTree } from "./cell-tree.ts";

/** A point that is outside a cell by this fraction of its size is still in it. */
export const TOUCHING = 1e-10;

export class Locator {
  /** After a search that succeeds, it has the cell and the reference coordinates. */
  readonly map: CellMap;
  readonly tree: CellTree;
  private point: ArrayLike<number> = [];
  private found = false;

  /** Only the cells that `support` marks are searched, or all. */
  constructor(mesh: Mesh, support: Uint8Array | undefined) {
    this.map = new CellMap(mesh);
    this.tree = new CellTree(mesh, support ? mesh.cells().filter((cell) => support[cell]) : mesh.cells());
  }

  /** Whether a cell holds the point. The last cell is kept if it does so to within `slack`. */
  find(point: ArrayLike<number>, slack = TOUCHING): boolean {
    const { map } = this;
    if (map.cell >= 0) {
      map.invert(point);
      if (map.holds(slack)) return true;
    }
    this.point = point;
    this.found = false;
    this.tree.search(point, point, 0, this.tryCell);
    return this.found;
  }

  /** Goes to the nearest cell, and returns about how far away it is, or infinity if there is none within `reach`. */
  nearest(point: ArrayLike<number>, reach = Number.POSITIVE_INFINITY): number {
    const { map } = this;
    let least = reach;
    let best = -1;
    this.tree.search(point, point, least, (cell, gap) => {
      map.load(cell).invert(point);
      // Far from a curved cell, its map has no inverse.
      const own = Number.isFinite(map.excess) ? map.distance() : gap + map.size;
      const distance = Math.max(gap, own);
      if (distance < least) {
        least = distance;
        best = cell;
      }
      return least;
    });
    if (best < 0) return Number.POSITIVE_INFINITY;
    map.load(best).invert(point);
    return least;
  }

  /** The point of the present cell that is nearest to a point, and the true distance. It is slow. */
  closest(point: ArrayLike<number>): { reference: number[]; distance: number } {
    const { mesh, cell } = this.map;
    const { reference, distance } = new CellSearch(mesh, cell, point).nearest();
    const aside = [0, 0, mesh.planeOffset].map((level, axis) =>
      axis < mesh.coordinateDimension ? 0 : point[axis] - level,
    );
    return { reference, distance: Math.hypot(distance, ...aside) };
  }

  private readonly tryCell = (cell: number): number => {
    this.map.load(cell).invert(this.point);
    this.found = this.map.holds(TOUCHING);
    return this.found ? -1 : 0;
  };
}
