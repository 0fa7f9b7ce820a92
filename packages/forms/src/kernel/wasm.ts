// Writes the binary of a WebAssembly module with one function, `run(count, base, inputs, outputs)`, on an imported memory.
// Kernels use some thirty instructions, so writing their bytes directly takes far less time than parsing text.
import { InputError } from "@ritzfem/base";
import { withSharedLocals } from "./locals.ts";

export type Code = readonly number[];

const I32 = 0x7f;
const F64 = 0x7c;
const V128 = 0x7b;
const PARAMETERS = 4;
/** A function with more locals than this compiles sooner if they are shared. */
const MANY_LOCALS = 1500;
/** Engines allow a function 50,000 locals. */
const LOCAL_LIMIT = 45_000;
const LANE_BYTES = new Uint8Array(16);
const LANES = new DataView(LANE_BYTES.buffer);
/** A memory of any size up to 4 GiB. */
const MEMORY_LIMITS = [1, 0, 0x80, 0x80, 4];

function unsigned(value: number): number[] {
  const bytes = [];
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

function signed(value: number): number[] {
  const bytes = [];
  for (; value < -0x40 || value >= 0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value & 0x7f];
}

export const joined = (...codes: Code[]): Code => ([] as number[]).concat(...codes);
const simd = (opcode: number, ...immediates: number[]): Code => [0xfd, ...unsigned(opcode), ...immediates];
const sized = (bytes: Code): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: Code[]): number[] => unsigned(items.length).concat(...items);
const name = (text: string): number[] => sized([...new TextEncoder().encode(text)]);

const withIndex = (opcode: number, index: number): Code =>
  index < 0x80
    ? [opcode, index]
    : index < 0x4000
      ? [opcode, (index & 0x7f) | 0x80, index >> 7]
      : [opcode, ...unsigned(index)];

export const get = (local: number): Code => withIndex(0x20, local);
export const set = (local: number): Code => withIndex(0x21, local);
export const call = (index: number): Code => withIndex(0x10, index);

export const i32 = {
  constant: (value: number): Code => [0x41, ...signed(value)],
  add: [0x6a] as Code,
  /** Takes an address, the value of a byte, and how many bytes to set. */
  fill: [0xfc, 11, 0] as Code,
  increase: (local: number, step: number): Code => [...get(local), 0x41, ...signed(step), 0x6a, ...set(local)],
};

/** Instructions on two doubles at once. Offsets are in bytes. */
export const f64x2 = {
  constant(value: number): Code {
    for (const offset of [0, 8]) LANES.setFloat64(offset, value, true);
    return simd(12, ...LANE_BYTES);
  },
  load: (offset: number): Code => simd(0, 3, ...unsigned(offset)),
  loadSplat: (offset: number): Code => simd(10, 3, ...unsigned(offset)),
  store: (offset: number): Code => simd(11, 3, ...unsigned(offset)),
  storeLane: (offset: number, lane: number): Code => simd(91, 3, ...unsigned(offset), lane),
  splat: simd(20),
  extract: (lane: number): Code => simd(33, lane),
  replace: (lane: number): Code => simd(34, lane),
  equal: simd(71),
  notEqual: simd(72),
  less: simd(73),
  atMost: simd(75),
  and: simd(78),
  bitselect: simd(82),
  /** Gives an integer: whether any bit is set. */
  anyTrue: simd(83),
  abs: simd(236),
  negate: simd(237),
  sqrt: simd(239),
  add: simd(240),
  subtract: simd(241),
  multiply: simd(242),
  divide: simd(243),
  min: simd(244),
  max: simd(245),
};

/** The locals, as runs of one type. */
function declarationsOf(locals: readonly number[]): number[] {
  const runs: { count: number; type: number }[] = [];
  for (const type of locals) {
    const last = runs[runs.length - 1];
    if (last?.type === type) last.count++;
    else runs.push({ count: 1, type });
  }
  return list(runs.map(({ count, type }) => [...unsigned(count), type]));
}

export class ModuleWriter {
  /** The locals that hold the arguments of `run`. */
  readonly parameters = { count: 0, base: 1, inputs: 2, outputs: 3 };
  private readonly locals: number[] = [];
  private readonly imports: { field: string; arity: number }[] = [];
  private body = new Uint8Array(1 << 12);
  private length = 0;

  get localCount(): number {
    return this.locals.length;
  }

  integer(): number {
    return PARAMETERS - 1 + this.locals.push(I32);
  }

  vector(): number {
    return PARAMETERS - 1 + this.locals.push(V128);
  }

  /** The names of the host's functions that it calls. */
  get hostNames(): string[] {
    return this.imports.map(({ field }) => field);
  }

  /** The index of the host's function `field`, from `arity` doubles to one. */
  host(field: string, arity: number): number {
    const index = this.imports.findIndex((entry) => entry.field === field);
    return index >= 0 ? index : this.imports.push({ field, arity }) - 1;
  }

  emit(...codes: Code[]): void {
    for (let at = 0; at < codes.length; at++) {
      const code = codes[at];
      if (this.length + code.length > this.body.length) this.grow(code.length);
      for (let k = 0; k < code.length; k++) this.body[this.length++] = code[k];
    }
  }

  private grow(more: number): void {
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(this.body);
    this.body = larger;
  }

  /** Runs `body` as often as `count` says, which must be at least once. */
  repeat(count: Code, body: () => void): void {
    const left = this.integer();
    this.emit(count, set(left), [0x03, 0x40]);
    body();
    this.emit(i32.increase(left, -1), get(left), [0x0d, 0, 0x0b]);
  }

  /** Runs `body` up to `count` times. It leaves the loop where the integer that it gives to `leaveUnless` is 0. */
  repeatAtMost(count: number, body: (leaveUnless: (condition: Code) => void) => void): void {
    this.emit([0x02, 0x40]);
    this.repeat(i32.constant(count), () => body((condition) => this.emit(condition, [0x45, 0x0d, 1])));
    this.emit([0x0b]);
  }

  /** The module. Its function returns the double that the code leaves on the stack. */
  finish(): Uint8Array<ArrayBuffer> {
    const signature = (parameters: number[]): Code => [0x60, ...sized(parameters), 1, F64];
    const run = unsigned(this.imports.length);
    const hosts = this.imports.map(({ field }, type) => [...name("host"), ...name(field), 0, ...unsigned(type)]);
    const written = { code: this.body.subarray(0, this.length), locals: this.locals };
    const { code, locals } = this.localCount > MANY_LOCALS ? withSharedLocals(written, PARAMETERS) : written;
    if (locals.length > LOCAL_LIMIT)
      throw new InputError(`The expression expands past the limit of ${LOCAL_LIMIT} values that are kept at a point.`);
    const declarations = declarationsOf(locals);
    const functionLength = declarations.length + code.length + 1;
    const opening = [1, ...unsigned(functionLength), ...declarations];
    const sections: [number, Code[]][] = [
      [
        1,
        [...this.imports.map(({ arity }) => signature(Array(arity).fill(F64))), signature(Array(PARAMETERS).fill(I32))],
      ],
      [2, [[...name("env"), ...name("memory"), 2, ...MEMORY_LIMITS], ...hosts]],
      [3, [run]],
      [7, [[...name("run"), 0, ...run]]],
    ];
    const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    const start = header.concat(
      ...sections.map(([id, items]) => [id].concat(sized(list(items)))),
      [10, ...unsigned(opening.length + code.length + 1)],
      opening,
    );
    const bytes = new Uint8Array(start.length + code.length + 1);
    bytes.set(start);
    bytes.set(code, start.length);
    bytes[bytes.length - 1] = 0x0b;
    return bytes;
  }
}
