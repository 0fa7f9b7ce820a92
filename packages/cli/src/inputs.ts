// Reads the command's files, and tells of each one, so that it can be watched or kept from being overwritten.
import { decodeText, tellTask } from "@ritzfem/base";
import { parseResults } from "@ritzfem/formats";
import { beside, type GeometryOptions, readBytes, readMesh } from "@ritzfem/formats/node";
import type { ProblemOptions } from "@ritzfem/input";
import { forecast } from "@ritzfem/kernels";
import type { Results } from "@ritzfem/mesh";

const GEOMETRY_FILE = /\.geo$/i;
/** Matches the commands by which a `.geo` file reads another, and also comments and strings, to pass them over. */
const GEOMETRY_READS = /\/\/.*|\/\*[\s\S]*?\*\/|"[^"]*"|\b(?:Include|Merge|ShapeFromFile)\s*\(?\s*"([^"]+)"/g;
const DEEPEST_INCLUDE = 8;

export class Inputs {
  private readonly onRead: (path: string) => void;

  constructor(onRead: (path: string) => void = () => {}) {
    this.onRead = onRead;
  }

  async bytes(path: string): Promise<Uint8Array> {
    this.onRead(path);
    const bytes = await readBytes(path);
    // A mesh takes some eight bytes of text for each number.
    forecast(bytes.length / 8);
    return bytes;
  }

  /** A mesh with its values. A `.geo` file is meshed by Gmsh. */
  async results(path: string, options?: GeometryOptions): Promise<Results> {
    const bytes = await this.bytes(path);
    tellTask(GEOMETRY_FILE.test(path) ? "Meshing with Gmsh" : "Reading the mesh");
    if (!GEOMETRY_FILE.test(path))
      return parseResults(bytes, { name: path, readFile: (named) => this.bytes(beside(path, named)) });
    await this.followGeometry(path, bytes, 0);
    return { mesh: await readMesh(path, options) };
  }

  /** The options by which a problem file reads the files that it names. */
  readersFor(file: string): Required<Pick<ProblemOptions, "name" | "readFile" | "readMesh">> {
    return {
      name: file,
      readFile: (named) => this.bytes(beside(file, named)),
      readMesh: (named, options) => this.results(beside(file, named), options),
    };
  }

  /** Tells of the files that Gmsh will read. One that is missing is left for Gmsh to report. */
  private async followGeometry(path: string, bytes: Uint8Array, depth: number): Promise<void> {
    for (const [, named] of decodeText(bytes).matchAll(GEOMETRY_READS)) {
      if (!named) continue;
      const included = beside(path, named);
      this.onRead(included);
      if (!GEOMETRY_FILE.test(included) || depth === DEEPEST_INCLUDE) continue;
      await this.followGeometry(included, await readBytes(included).catch(() => new Uint8Array()), depth + 1);
    }
  }
}
