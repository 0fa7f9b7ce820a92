// Has Gmsh mesh a .geo file.
import { execFile } from "node:child_process";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { decodeText, InputError, toSingleByteText } from "@ritzfem/base";
import type { Mesh } from "@ritzfem/mesh";
import { parseMesh } from "../parse.ts";
import { type Assignment, adaptScript, closingScript, quoted } from "./script.ts";

/** For a `.geo` file, which Gmsh meshes. */
export interface GeometryOptions {
  /** Of the cells, unless the file sets it. */
  readonly order?: number;
  /** Numbers for the file's variables. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** The parameters that may mean something else in the file. Only a `DefineConstant` takes those. */
  readonly ambiguous?: readonly string[];
}

/** The first byte of every byte-order mark is at least this. Gmsh reads no file that has one. */
const MARK = 0xef;

/** One run of Gmsh, with its files in a scratch folder. */
class Run {
  private readonly scratch: string;
  private readonly parameters: Readonly<Record<string, number>>;
  private readonly ambiguous: readonly string[];
  private readonly unseen: Set<string>;
  private readonly assignments: (Assignment & { readonly file: string })[] = [];
  /** The adapted copy of each script, by the original's path. */
  private readonly copies = new Map<string, string>();
  private needsCopies = false;
  private meshesItself = false;
  private readonly output: string;
  private readonly log: string;

  constructor(scratch: string, { parameters = {}, ambiguous = [] }: GeometryOptions) {
    this.scratch = scratch;
    this.parameters = parameters;
    this.ambiguous = ambiguous;
    this.unseen = new Set(Object.keys(parameters));
    this.output = join(scratch, "mesh.msh");
    this.log = join(scratch, "log.txt");
  }

  async mesh(path: string, bytes: Uint8Array, order: number): Promise<Mesh> {
    const copy = this.copy(resolve(path), bytes);
    writeFileSync(this.log, "");
    const closing = join(this.scratch, "closing.geo");
    writeFileSync(closing, `${closingScript(this.log)}\n`);
    const numbers = Object.entries(this.parameters).flatMap(([name, value]) => ["-setnumber", name, `${value}`]);
    const flags = ["-3", "-order", `${order}`, "-format", "msh41", "-v", "1", ...numbers, "-o", this.output];
    await promisify(execFile)("gmsh", [this.needsCopies ? copy : resolve(path), closing, ...flags]).catch((error) =>
      Promise.reject(new InputError(this.causeOf(error), { file: path })),
    );
    if (!existsSync(this.output))
      throw new InputError('Gmsh ended before it had saved a mesh. Take "Exit" out of the files that this one reads.', {
        file: path,
      });
    const mesh = parseMesh(await readFile(this.output), { name: path });
    const entries = new Set(readFileSync(this.log, "utf8").match(/^.+/gm));
    for (const entry of entries) mesh.notes.push(...this.warningsOf(entry, resolve(path)));
    return mesh;
  }

  /** Writes the adapted copy of a script, and of those that it includes. */
  private copy(file: string, bytes: Uint8Array): string {
    const copy = join(this.scratch, `script${this.copies.size}.geo`);
    this.copies.set(file, copy);
    this.needsCopies ||= bytes[0] >= MARK;
    const adapted = adaptScript(decodeText(toSingleByteText(bytes)), {
      folder: `${dirname(file)}/`,
      unseen: this.unseen,
      afterAssignment: (assignment) => {
        const { name } = assignment;
        this.needsCopies = true;
        const index = this.assignments.push({ ...assignment, file }) - 1;
        const logged = ` Printf("${index} %.17g", ${name}) >> ${quoted(this.log)};`;
        return this.ambiguous.includes(name) ? logged : `${logged} ${name} = ${this.parameters[name]};`;
      },
      beforeExit: () => {
        this.needsCopies = true;
        return `${closingScript(this.log)} ${this.meshesItself ? "" : "Mesh 3;"} Save ${quoted(this.output)}; `;
      },
      onMesh: () => {
        this.meshesItself = true;
      },
      copyOf: (named) => {
        const included = resolve(dirname(file), named);
        const isScript = existsSync(included) && statSync(included).isFile();
        return this.copies.get(included) ?? (isScript ? this.copy(included, readFileSync(included)) : undefined);
      },
    });
    writeFileSync(copy, adapted);
    return copy;
  }

  private causeOf({ syscall, stderr = "", stdout = "", message }: Record<string, string | undefined>): string {
    if (syscall?.startsWith("spawn"))
      return "Meshing this needs Gmsh on the PATH. Get it from gmsh.info, or by apt-get install gmsh or pip install gmsh.";
    const cause = /Error\s*: (.*)/.exec(stderr + stdout)?.[1] ?? message;
    return [...this.copies].reduce((text, [file, copy]) => text.replaceAll(copy, file), `Gmsh failed: ${cause}`);
  }

  /** What a line of the log has to tell the user. */
  private warningsOf(entry: string, main: string): string[] {
    const [subject, detail] = entry.trim().split(" ");
    if (subject === "whole") {
      const cells = `${detail.toLowerCase()}s`;
      return [
        `The geometry has ${cells} but no Physical ${detail}, so all of them are taken as the body. Name them, or Delete them to solve on the named parts alone.`,
      ];
    }
    const { name, line, offered, file } = this.assignments[Number(subject)];
    const given = this.parameters[name];
    const own = Number(detail);
    if (Math.abs(own - given) <= 1e-12 * Math.abs(given)) return [];
    const place = `line ${line}${file === main ? "" : ` of ${basename(file)}`}`;
    const advice = `Write DefineConstant[ ${name} = ${own} ]; there if the two are one quantity, or else rename one.`;
    if (this.ambiguous.includes(name))
      return [`The geometry keeps its own ${name} = ${own} of ${place}, although the parameter is ${given}. ${advice}`];
    return offered ? [] : [`The parameter ${name} = ${given} replaces the ${own} of ${place}. ${advice}`];
  }
}

/** The mesh of the geometry at `path`, whose content is `bytes`. */
export async function meshGeometry(path: string, bytes: Uint8Array, options: GeometryOptions): Promise<Mesh> {
  const scratch = await mkdtemp(join(tmpdir(), "ritzfem-"));
  try {
    return await new Run(scratch, options).mesh(path, bytes, options.order ?? 1);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
