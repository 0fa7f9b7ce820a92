// Lets the values of a kernel share locals once they are dead. The time that an engine takes to compile a function grows
// with its length times the number of its locals, which for a shell or a beam comes to seconds.

const GET = 0x20;
const SET = 0x21;
const BLOCK = 0x02;
const LOOP = 0x03;
const END = 0x0b;
const SIMD = 0xfd;
/** How many integers of variable length follow an opcode. */
const IMMEDIATES: Readonly<Record<number, number>> = { 2: 1, 3: 1, 11: 0, 13: 1, 16: 1, 65: 1, 69: 0, 106: 0, 252: 2 };
const SIMD_IMMEDIATES: Readonly<Record<number, number>> = { 0: 2, 10: 2, 11: 2, 33: 1, 34: 1, 91: 3 };
const SIMD_CONSTANT = 12;

/** The body of a function, and the type of each local after its parameters. */
export interface Body {
  readonly code: Uint8Array;
  readonly locals: readonly number[];
}

/** A block or a loop, by the offsets of its opening and its end. */
interface Scope {
  readonly outer: Scope | undefined;
  readonly start: number;
  end: number;
}

/** A `get` or a `set` of a local. Its index is written from `start` up to `end`. */
interface Access {
  readonly local: number;
  readonly writes: boolean;
  readonly start: number;
  readonly end: number;
  readonly scope: Scope | undefined;
}

function accessesIn(code: Uint8Array, parameters: number): Access[] {
  const accesses: Access[] = [];
  let scope: Scope | undefined;
  let at = 0;
  const integer = (): number => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value |= (code[at] & 0x7f) << shift;
      if (code[at++] < 0x80) return value;
    }
  };
  while (at < code.length) {
    const opcode = code[at++];
    if (opcode === GET || opcode === SET) {
      const start = at;
      const local = integer() - parameters;
      if (local >= 0) accesses.push({ local, writes: opcode === SET, start, end: at, scope });
      continue;
    }
    const operation = opcode === SIMD ? integer() : undefined;
    if (operation === SIMD_CONSTANT) at += 16;
    const count = operation === undefined ? IMMEDIATES[opcode] : (SIMD_IMMEDIATES[operation] ?? 0);
    if (count === undefined) throw new Error(`The length of the instruction ${opcode} is not known.`);
    for (let k = 0; k < count; k++) integer();
    if (opcode === BLOCK || opcode === LOOP) scope = { outer: scope, start: at, end: code.length };
    if (opcode === END && scope) {
      scope.end = at;
      scope = scope.outer;
    }
  }
  return accesses;
}

/** A value that enters or leaves a loop lives through all of it, and one that is read before it is set is the zero that a local starts with. */
function lifeOf(first: Access, last: Access): { start: number; end: number } {
  if (!first.writes) return { start: 0, end: Number.MAX_SAFE_INTEGER };
  let start = first.start;
  let end = last.end;
  for (let scope = first.scope; scope && scope.end < last.end; scope = scope.outer) start = scope.start;
  for (let scope = last.scope; scope && scope.start > first.start; scope = scope.outer) end = scope.end;
  return { start, end };
}

/** The same function with as few locals as a scan of their lives finds. A local that is set must be set on every path to its uses. */
export function withSharedLocals({ code, locals }: Body, parameters: number): Body {
  const accesses = accessesIn(code, parameters);
  const firsts = new Array<Access>(locals.length);
  const lasts = new Array<Access>(locals.length);
  for (const access of accesses) {
    firsts[access.local] ??= access;
    lasts[access.local] = access;
  }
  const lives = firsts.flatMap((first, local) => ({ local, ...lifeOf(first, lasts[local]) }));
  const byEnd = lives.toSorted((a, b) => a.end - b.end);
  const types: number[] = [];
  const shared = new Int32Array(locals.length);
  const free = new Map([...new Set(locals)].map((type): [number, number[]] => [type, []]));
  let dead = 0;
  for (const { local, start } of lives.sort((a, b) => a.start - b.start)) {
    for (; byEnd[dead].end < start; dead++) free.get(locals[byEnd[dead].local])?.push(shared[byEnd[dead].local]);
    shared[local] = free.get(locals[local])?.pop() ?? types.push(locals[local]) - 1;
  }

  // An index grows by two bytes at most.
  const rewritten = new Uint8Array(code.length + 2 * accesses.length);
  let from = 0;
  let length = 0;
  for (const { local, start, end } of accesses) {
    while (from < start) rewritten[length++] = code[from++];
    let index = parameters + shared[local];
    for (; index >= 0x80; index >>>= 7) rewritten[length++] = (index & 0x7f) | 0x80;
    rewritten[length++] = index;
    from = end;
  }
  while (from < code.length) rewritten[length++] = code[from++];
  return { code: rewritten.subarray(0, length), locals: types };
}
