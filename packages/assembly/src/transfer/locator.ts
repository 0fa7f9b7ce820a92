// Finds the cell at each of very many points. The last cell is tried first, and then a tree of boxes. Cells of each
// dimension are searched apart, since a surface or a line may lie on a solid.
import type { Mesh } from "@ritzfem/mesh";
import { CellSearch } from "@ritzfem/mesh/internal";
import { CellMap } from "./cell-map.ts";
import { CellTree } from "./cell-tree.ts";

/** A point that is outside a cell by this fraction of its size is still in it. */
const TOUCHING = 1e-10;

export class Locator {
  /** After a search that succeeds, it has the cell and the reference coordinates. */
  readonly map: CellMap;
  /** For each dimension from 0 to 3, the tree of its cells, if it has any. */
  readonly trees: readonly (CellTree | undefined)[];
  private point: ArrayLike<number> = [];
  private found = false;

  /** Only the cells that `support` marks are searched, or all. */
  constructor(mesh: Mesh, support: Uint8Array | undefined) {
    this.map = new CellMap(mesh);
    const cells = support ? mesh.cells().filter((cell) => support[cell]) : mesh.cells();
    const cellsOf = (dimension: number): Int32Array =>
      mesh === mesh.plain
        ? cells.subarray(0, dimension === mesh.dimension ? cells.length : 0)
        : cells.filter((cell) => mesh.cellDimension(cell) === dimension);
    this.trees = [0, 1, 2, 3].map(cellsOf).map((own) => (own.length > 0 ? new CellTree(mesh, own) : undefined));
  }

  /** Whether a cell of a dimension holds the point. The last cell is kept if it does so to within `slack`. */
  find(point: ArrayLike<number>, dimension: number, slack = TOUCHING): boolean {
    const { map } = this;
    if (map.cell >= 0 && map.dimension === dimension) {
      map.invert(point);
      if (map.holds(slack)) return true;
    }
    this.point = point;
    this.found = false;
    this.trees[dimension]?.search(point, point, 0, this.tryCell);
    return this.found;
  }

  /** Goes to the nearest cell of a dimension, and returns about how far away it is, or infinity if none is within `reach`. */
  nearest(point: ArrayLike<number>, dimension: number, reach = Number.POSITIVE_INFINITY): number {
    const { map } = this;
    let least = reach;
    let best = -1;
    this.trees[dimension]?.search(point, point, least, (cell, gap) => {
      map.load(cell).invert(point);
      // Far from a curved cell, its map has no inverse.
      const distance = Math.max(gap, map.inverted ? map.distance() : gap + map.size);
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
    const { mesh, cell, dimension, offset } = this.map;
    if (dimension === 0) return { reference: [], distance: offset };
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
