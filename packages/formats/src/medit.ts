// Reads Medit's text format. The reference that ends each record becomes a numbered group.
import { toSingleByteText, Words } from "@ritzfem/base";
import type { CellType, Mesh } from "@ritzfem/mesh";
import { CELL_TYPES, nodalBasis } from "@ritzfem/mesh/internal";
import { MeshBuilder } from "./builder.ts";
import { nodeOrder, RING_ORDER } from "./node-order.ts";

const HASH = 35;
const TYPES = new Map<string, CellType>([
  ["edges", "line2"],
  ["edgesp2", "line3"],
  ["triangles", "triangle3"],
  ["trianglesp2", "triangle6"],
  ["quadrilaterals", "quadrilateral4"],
  ["quadrangles", "quadrilateral4"],
  ["quadrilateralsq2", "quadrilateral9"],
  ["tetrahedra", "tetrahedron4"],
  ["tetrahedrap2", "tetrahedron10"],
  ["hexahedra", "hexahedron8"],
  ["hexaedra", "hexahedron8"],
  ["hexahedraq2", "hexahedron27"],
  ["prisms", "wedge6"],
  ["pentahedra", "wedge6"],
  ["prismsp2", "wedge18"],
  ["pyramids", "pyramid5"],
  ["pyramidsp2", "pyramid14"],
]);
const HEXAHEDRON = RING_ORDER.hexahedron.replace(/0374.*4567 /, "0123 4567 0154 1265 2376 3047 ");
const OTHER_CELLS = /^(edges|triangles|quadrilaterals|tetrahedra|hexahedra|prisms|pyramids)[pq]\d$|^poly/;

class Reader extends Words {
  private readonly builder = new MeshBuilder(
    this.file,
    (cause) => this.error(cause),
    () => this.at / this.bytes.length,
  );
  private axes = 3;
  private cells = 0;

  read(): Mesh {
    // Elements may come before their vertices, so they are read last.
    const later: [CellType, number][] = [];
    while (this.skipSpace(HASH)) {
      const word = this.word();
      const key = word.toLowerCase();
      const type = TYPES.get(key);
      if (key === "end") break;
      if (!/^[a-z]/.test(key))
        throw this.error(`Expected a keyword, but found ${JSON.stringify(word.slice(0, 30))}. Is a count too small?`);
      if (key === "dimension") this.axes = this.whole();
      else if (key === "vertices") this.vertices();
      else if (type && this.builder.nodeCount > 0) this.elements(type);
      else {
        if (OTHER_CELLS.test(key)) throw this.error(`Medit's ${word} cannot be read. Mesh with order 1 or 2.`);
        if (type) later.push([type, this.at]);
        if (key === "identifier" || key === "geometry") this.skipText();
        while (this.skipSpace(HASH) && !/[a-z]/i.test(String.fromCharCode(this.bytes[this.at]))) this.word();
      }
    }
    for (const [type, at] of later) {
      this.at = at;
      this.elements(type);
    }
    return this.builder.finish();
  }

  private skipText(): void {
    this.skipSpace(HASH);
    this.line();
  }

  private value(): number {
    this.skipSpace(HASH);
    return this.number();
  }

  private whole(): number {
    const value = this.value();
    if (!Number.isSafeInteger(value)) throw this.error(`Expected a whole number, but found ${value}.`);
    return value;
  }

  private vertices(): void {
    if (this.axes < 1 || this.axes > 3) throw this.error(`The dimension must be 1, 2 or 3, not ${this.axes}.`);
    const points = this.builder.markersOf("point1");
    const numbers = new Float64Array(1);
    for (let count = this.whole(); numbers[0]++ < count; ) {
      this.builder.addNode(
        numbers[0],
        this.value(),
        this.axes > 1 ? this.value() : 0,
        this.axes === 3 ? this.value() : 0,
      );
      const reference = Math.abs(this.whole());
      if (reference === 0) continue;
      this.builder.addElement(points, numbers[0], numbers);
      points.join(reference);
    }
  }

  /** Gmsh may list cells of second order under the keyword for the first, which only the length of a line shows. */
  private trueType(named: CellType): CellType {
    const { at } = this;
    const length = this.skipSpace(HASH)
      ? this.line()
          .replace(/\s*#.*/, "")
          .split(/\s+/).length
      : 0;
    this.at = at;
    const fits = (type: CellType): boolean =>
      nodalBasis(type).shape === nodalBasis(named).shape && nodalBasis(type).nodeCount + 1 === length;
    return length % (nodalBasis(named).nodeCount + 1) === 0 ? named : (CELL_TYPES.find(fits) ?? named);
  }

  private elements(named: CellType): void {
    const count = this.whole();
    const type = this.trueType(named);
    const elements = this.builder.elementsOf(type);
    const order = type === named ? nodeOrder(type, type === "hexahedron27" ? HEXAHEDRON : undefined) : nodeOrder(type);
    const numbers = new Float64Array(order.length);
    for (let left = count; left > 0; left--) {
      for (const node of order) numbers[node] = this.whole();
      this.builder.addElement(elements, ++this.cells, numbers);
      elements.join(Math.abs(this.whole()));
    }
  }
}

export function parseMedit(bytes: Uint8Array, name: string): Mesh {
  return new Reader(toSingleByteText(bytes), name).read();
}
