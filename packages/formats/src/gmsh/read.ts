// The sections of Gmsh's formats 2.2 and 4.1, in ASCII and binary.
import { toSingleByteText } from "@ritzfem/base";
import type { Results } from "@ritzfem/mesh";
import { MeshBuilder } from "../builder.ts";
import type { Elements } from "../elements.ts";
import { describeForeignElement, GMSH_TYPES } from "./codes.ts";
import { type DataSection, readData, withData } from "./data.ts";
import { Scanner } from "./scanner.ts";

const ENTITY_KINDS = ["Point", "Curve", "Surface", "Volume"];

class Reader {
  private readonly scanner: Scanner;
  private readonly builder: MeshBuilder;
  private version = 0;
  private binary = false;
  /** The highest dimension of any entity, whether or not its elements were saved. */
  private geometryDimension = 0;
  /** The node numbers of the element that is being read. */
  private readonly nodeNumbers = new Float64Array(27);
  /** The physical numbers of each entity, by "dimension tag". */
  private readonly entities = new Map<string, number[]>();
  /** In a partitioned file, the entity of the geometry that each is a piece of, or 0 if it lies inside one. */
  private readonly parents = new Map<string, number>();

  constructor(bytes: Uint8Array, name: string) {
    this.scanner = new Scanner(toSingleByteText(bytes), name);
    this.builder = new MeshBuilder(
      name,
      (cause) => this.scanner.error(cause),
      () => this.scanner.at / this.scanner.bytes.length,
    );
  }

  read(): Results | undefined {
    const { scanner } = this;
    const data: DataSection[] = [];
    const sections = new Map<string, () => void>([
      ["meshformat", () => this.format()],
      ["physicalnames", () => this.names()],
      ["entities", () => this.entityList(false)],
      ["partitionedentities", () => this.entityList(true)],
      ["nodes", () => (this.version === 2 ? this.nodes2(false) : this.nodes4())],
      ["nodedata", () => data.push(readData(scanner, "pointData"))],
      ["elementdata", () => data.push(readData(scanner, "cellData"))],
      ["parametricnodes", () => this.nodes2(true)],
      ["elements", () => (this.version === 2 ? this.elements2() : this.elements4())],
    ]);
    for (let name = scanner.nextMarker(); name !== undefined; name = scanner.nextMarker()) {
      const key = name.toLowerCase();
      if (this.version === 0 && key !== "meshformat" && key !== "comments") continue;
      const section = sections.get(key);
      scanner.section = name;
      scanner.binary = this.binary;
      section?.();
      scanner.endSection(section !== undefined);
    }
    if (this.version === 0) return undefined;
    const mesh = this.builder.finish({ geometricPoints: true, repeats: this.version === 2 });
    const kind = ENTITY_KINDS[this.geometryDimension];
    if (mesh.dimension < this.geometryDimension && mesh.groups.size > 0)
      mesh.notes.push(
        `The geometry has ${kind.toLowerCase()}s, but the file holds only cells of dimension ${mesh.dimension}. Gmsh saves only physical groups: if the body is missing, give it a Physical ${kind} and mesh it again.`,
      );
    return withData(mesh, data, scanner);
  }

  private format(): void {
    const { scanner } = this;
    scanner.binary = false;
    const version = scanner.double();
    if (version !== 4.1 && Math.floor(version) !== 2)
      throw scanner.error(`Gmsh format ${version} cannot be read. Save the mesh as version 4.1 or 2.2.`);
    this.version = Math.floor(version);
    this.binary = scanner.int() === 1;
    scanner.sizeBytes = scanner.int();
    if (!this.binary) return;
    if (scanner.sizeBytes !== 8 && scanner.sizeBytes !== 4)
      throw scanner.error(`A size of ${scanner.sizeBytes} bytes is not known.`);
    scanner.line();
    scanner.binary = true;
    const one = scanner.int();
    if (one !== 1 && one !== 1 << 24) throw scanner.error("The mark of the byte order is damaged.");
    scanner.littleEndian = one === 1;
  }

  /** A count on a line of text, even in a binary file. */
  private textCount(what: string, numbers: number): number {
    const { scanner } = this;
    scanner.binary = false;
    const count = scanner.count(scanner.int(), what, numbers);
    if (this.binary) scanner.line();
    return count;
  }

  private names(): void {
    const { scanner } = this;
    for (let left = this.textCount("names", 2); left > 0; left--) {
      this.builder.nameGroup(scanner.int(), Math.abs(scanner.int()), scanner.line().replace(/^"(.*)"$/s, "$1"));
    }
  }

  private tags(): number[] {
    const { scanner } = this;
    return Array.from({ length: scanner.count(scanner.size(), "tags") }, () => scanner.int());
  }

  private entityList(partitioned: boolean): void {
    const { scanner } = this;
    if (partitioned) {
      scanner.size();
      for (let left = 2 * scanner.count(scanner.size(), "ghost entities"); left > 0; left--) scanner.int();
    }
    const counts = [0, 1, 2, 3].map(() => scanner.count(scanner.size(), "entities"));
    for (const [dimension, count] of counts.entries()) {
      if (count > 0) this.geometryDimension = Math.max(this.geometryDimension, dimension);
      for (let left = count; left > 0; left--) {
        const tag = scanner.int();
        const parentDimension = partitioned ? scanner.int() : dimension;
        if (partitioned) {
          const parent = scanner.int();
          this.parents.set(`${dimension} ${tag}`, parentDimension === dimension ? parent : 0);
          this.tags();
        }
        for (let k = dimension === 0 ? 3 : 6; k > 0; k--) scanner.anyDouble();
        const physicals = this.tags();
        this.entities.set(`${dimension} ${tag}`, parentDimension === dimension ? physicals : []);
        if (dimension > 0) this.tags();
      }
    }
  }

  private nodes2(parametric: boolean): void {
    const { scanner, builder } = this;
    const count = this.textCount("nodes", 4);
    scanner.binary = this.binary;
    for (let left = count; left > 0; left--) {
      builder.addNode(scanner.int(), scanner.double(), scanner.double(), scanner.double());
      if (!parametric) continue;
      const dimension = scanner.int();
      scanner.int();
      for (let k = dimension % 3; k > 0; k--) scanner.double();
    }
  }

  /** Calls `block` for each block of a 4.1 section, and checks that they add up to its count. */
  private blocks(what: string, block: (dimension: number, tag: number, kind: number, count: number) => void): void {
    const { scanner } = this;
    const blocks = scanner.count(scanner.size(), "blocks", 4);
    let left = scanner.count(scanner.size(), what, 2);
    scanner.size();
    scanner.size();
    for (let at = 0; at < blocks; at++) {
      const dimension = scanner.int();
      const tag = scanner.int();
      const kind = scanner.int();
      const count = scanner.count(scanner.size(), what, 2);
      block(dimension, tag, kind, count);
      left -= count;
    }
    if (left > 0) throw scanner.error(`$${scanner.section} has ${left} ${what} fewer than its count says.`);
  }

  private nodes4(): void {
    const { scanner, builder } = this;
    this.blocks("nodes", (dimension, _, parametric, count) => {
      for (const number of new Float64Array(count).map(() => scanner.size())) {
        builder.addNode(number, scanner.double(), scanner.double(), scanner.double());
        for (let k = parametric ? dimension : 0; k > 0; k--) scanner.double();
      }
    });
  }

  private elementsOf(code: number): Elements {
    const type = GMSH_TYPES.get(code);
    if (!type) throw this.scanner.error(describeForeignElement(code));
    return this.builder.elementsOf(type);
  }

  private elements2(): void {
    const { scanner, builder, binary, nodeNumbers } = this;
    let left = this.textCount("elements", 3);
    scanner.binary = binary;
    const byCode: Elements[] = [];
    while (left > 0) {
      const first = binary ? 0 : scanner.int();
      const code = scanner.int();
      byCode[code] ??= this.elementsOf(code);
      const elements = byCode[code];
      const count = binary ? scanner.count(scanner.int(), "elements", 2) : 1;
      const tagCount = scanner.count(scanner.int(), "tags");
      for (let at = 0; at < count; at++) {
        const number = binary ? scanner.int() : first;
        const physical = tagCount > 0 ? scanner.int() : 0;
        if (tagCount > 1) elements.enter(scanner.int());
        for (let k = 2; k < tagCount; k++) scanner.int();
        for (let k = 0; k < elements.width; k++) nodeNumbers[k] = scanner.int();
        builder.addElement(elements, number, nodeNumbers);
        if (physical !== 0) elements.joinSigned(physical);
      }
      left -= count;
    }
  }

  private elements4(): void {
    const { scanner, builder } = this;
    this.blocks("elements", (dimension, tag, code, count) => {
      const elements = this.elementsOf(code);
      const physicals = this.entities.get(`${dimension} ${tag}`) ?? [];
      elements.enter(this.parents.get(`${dimension} ${tag}`) ?? tag);
      builder.addElements(elements, scanner.count(count, "elements", elements.width), () => scanner.size());
      for (const physical of count > 0 ? physicals : [])
        elements.joinSigned(physical, elements.numbers.length - count, count);
    });
  }
}

/** The mesh and fields in a Gmsh file of version 2.2 or 4.1, ASCII or binary. Undefined if it has no $MeshFormat. */
export function parseGmsh(bytes: Uint8Array, name: string): Results | undefined {
  return new Reader(bytes, name).read();
}
