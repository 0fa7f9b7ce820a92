// Loads the CommonJS scripts of the built command. Parsing and compiling them takes longer than a small solve, so their
// bytecode is kept beside them, for each version of Node.
import type { Script } from "node:vm";

// An import of one of Node's modules would also load all that it makes on demand.
const { readFileSync, renameSync, rmSync, writeFileSync } = process.getBuiltinModule("node:fs");
const { crc32 } = process.getBuiltinModule("node:zlib");
const { dirname, join } = process.getBuiltinModule("node:path");

/** A file of bytecode starts with a checksum of this many bytes. */
const CHECKSUM_BYTES = 4;
const SUFFIX = `.${process.version}-${process.platform}-${process.arch}.bytecode`;

/** V8 checks neither that bytecode is whole nor, but for the length, that it is of this source. */
const checksumOf = (source: Buffer, bytecode: Buffer): number => crc32(bytecode, crc32(source));

function readBytecode(filename: string, source: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(filename + SUFFIX);
    const bytecode = bytes.subarray(CHECKSUM_BYTES);
    return bytes.readUInt32LE() === checksumOf(source, bytecode) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** It does nothing if the folder may not be written. The file appears whole or not at all. */
function writeBytecode(filename: string, source: Buffer, script: Script): void {
  const draft = `${filename}.${crypto.randomUUID()}.part`;
  try {
    writeFileSync(draft, "");
  } catch {
    return;
  }
  try {
    const bytecode = script.createCachedData();
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32LE(checksumOf(source, bytecode));
    writeFileSync(draft, Buffer.concat([checksum, bytecode]));
    renameSync(draft, filename + SUFFIX);
  } catch {
    rmSync(draft, { force: true });
  }
}

/** The scripts in the folder `command` beside a module. Each is one function of `exports`, `require` and `__filename`. */
export class Scripts {
  readonly #folder: string;
  readonly #exports = new Map<string, object>();
  readonly #unkept: Parameters<typeof writeBytecode>[] = [];

  constructor(moduleUrl: string | URL) {
    this.#folder = join(dirname(process.getBuiltinModule("node:url").fileURLToPath(moduleUrl)), "command");
  }

  /** The exports of a script. It runs when one of them is first read. */
  exportsOf(name: string): object {
    const known = this.#exports.get(name);
    if (known) return known;
    let isRunning = false;
    const get = (_: object, key: PropertyKey): unknown => {
      if (isRunning) throw new Error(`The script ${name} needs its own ${String(key)} in order to load.`);
      isRunning = true;
      this.#run(name, exports);
      return Object.setPrototypeOf(exports, null)[key];
    };
    const exports: object = Object.create(new Proxy({}, { get }));
    this.#exports.set(name, exports);
    return exports;
  }

  #run(name: string, exports: object): void {
    const filename = join(this.#folder, name);
    const source = readFileSync(filename);
    const cachedData = readBytecode(filename, source);
    const { Script } = process.getBuiltinModule("node:vm");
    const script = new Script(source.toString("latin1"), { filename, cachedData });
    if (!cachedData) this.#unkept.push([filename, source, script]);
    const require = (id: string): unknown =>
      id.startsWith("./") ? this.exportsOf(id.slice(2)) : process.getBuiltinModule(id);
    script.runInThisContext()(exports, require, filename);
  }

  /** Keeps the bytecode, as far as it has been compiled, of the scripts that had none. */
  keep(): void {
    for (const unkept of this.#unkept.splice(0)) writeBytecode(...unkept);
  }
}
