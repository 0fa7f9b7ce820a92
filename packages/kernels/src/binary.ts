// WebAssembly code that imports its memory as `env.memory`, and so can run in any arena.

/** The memory's import, before its limits: its module, its name and its kind. */
const MEMORY_IMPORT = Array.from("\x03env\x06memory\x02", (letter) => letter.charCodeAt(0));
/** The flags of a memory's limits, if it has a maximum. */
const LIMITS = { plain: 1, shared: 3 };

let count = 0;

export class Binary {
  /** The number by which workers know it. */
  readonly id = ++count;
  readonly #bytes: Uint8Array<ArrayBuffer>;
  readonly #modules: WebAssembly.Module[] = [];

  constructor(bytes: Uint8Array<ArrayBuffer>) {
    this.#bytes = bytes;
  }

  /** The module for a plain or a shared memory, which differ in one flag. */
  moduleFor(shared: boolean): WebAssembly.Module {
    if (!this.#modules[Number(shared)]) {
      const bytes = this.#bytes;
      const start = bytes.findIndex((_, at) => MEMORY_IMPORT.every((byte, k) => bytes[at + k] === byte));
      bytes[start + MEMORY_IMPORT.length] = shared ? LIMITS.shared : LIMITS.plain;
      this.#modules[Number(shared)] = new WebAssembly.Module(bytes);
    }
    return this.#modules[Number(shared)];
  }
}
