// Sweeps over cells: gathers the inputs of a generated kernel, runs it, and adds up its outputs. The cells come in pieces,
// each with room of its own. Threads work out the pieces of one lot while one of them adds those of the lot before, in
// order, so the sums have the same bits on any number of threads.
import { addFloat, float, floatAddress, integer, integerAddress, setFloat, setInteger } from "./access";
import { addElementsByNodes } from "./elements";
import { runGenerated, thread } from "./host";

/** Where a field's numbers come from. `nodes`, `signs` and `support` are offsets in a piece, or 0. */
@unmanaged
class Source {
  nodes: usize;
  /** A cell has `stride` nodes, of which the first `used` count. */
  stride: i32;
  used: i32;
  components: i32;
  signs: usize;
  support: usize;
  /** Null if the numbers of a node start at `components` times its index. */
  firstDof: usize;
  /** Null if the DOFs themselves are wanted. */
  values: usize;
  /** Its place among the inputs of a cell, or among its DOFs. */
  place: i32;
}

/** The counts that a piece starts with. */
@unmanaged
class Piece {
  staged: i32;
  computed: i32;
}

/** `inputs`, `matrices`, `vectors`, `dofs` and `signs` are offsets in a piece, or 0. The sources follow. */
@unmanaged
class Job {
  sourceCount: i32;
  slots: i32;
  dofCount: i32;
  pieceBytes: usize;
  inputs: usize;
  matrices: usize;
  vectors: usize;
  dofs: usize;
  signs: usize;
  /** What to add to a piece's address, for the generated kernel's own offsets to lead into it. */
  shift: usize;
  /** The constants and the scratch room of thread 0, and how far on those of the next are. */
  base: usize;
  baseBytes: usize;
  /** The vector and the compressed rows to add to, or null. */
  vector: usize;
  values: usize;
  rowStart: usize;
  columns: usize;
  size: i32;
  symmetric: i32;
  /** How many DOFs in a row belong to one node. */
  components: i32;
  work: usize;
}

/** The values of two cells lie side by side. An odd last cell fills both places. */
export function gatherValues(count: i32, piece: usize, inputs: usize, slots: i32, address: usize): void {
  const source = changetype<Source>(address);
  const stride = source.stride;
  const used = source.used;
  const components = source.components;
  const firstDof = source.firstDof;
  const values = source.values;
  const nodes = piece + source.nodes;
  const plain = !source.signs && !source.support;
  for (let cell = 0; cell < count; cell += 2) {
    const second = min(cell + 1, count - 1);
    let to = floatAddress(inputs, cell * slots + 2 * source.place);
    for (let k = 0; k < used; k++) {
      let one = integer(nodes, cell * stride + k);
      let other = integer(nodes, second * stride + k);
      one = firstDof ? integer(firstDof, one) : one * components;
      other = firstDof ? integer(firstDof, other) : other * components;
      if (plain && (one | other) >= 0) {
        for (let c = 0; c < components; c++, to += 16)
          v128.store(
            to,
            v128.load64_lane(floatAddress(values, other + c), v128.load64_zero(floatAddress(values, one + c)), 1),
          );
        continue;
      }
      for (let lane = 0; lane < 2; lane++) {
        const own = lane ? second : cell;
        const first = lane ? other : one;
        const lives = first >= 0 && (!source.support || load<u8>(piece + source.support + usize(own)) !== 0);
        const sign = source.signs ? f64(load<i8>(piece + source.signs + usize(own * stride + k))) : 1;
        for (let c = 0; c < components; c++) setFloat(to, 2 * c + lane, sign * (lives ? float(values, first + c) : 0));
      }
      to += 16 * usize(components);
    }
  }
}

export function gatherDofs(count: i32, piece: usize, dofs: usize, signs: usize, width: i32, address: usize): void {
  const source = changetype<Source>(address);
  const stride = source.stride;
  const used = source.used;
  const components = source.components;
  const firstDof = source.firstDof;
  const support = source.support;
  const nodes = piece + source.nodes;
  for (let cell = 0; cell < count; cell++) {
    let to = cell * width + source.place;
    const lives = !support || load<u8>(piece + support + usize(cell)) !== 0;
    if (signs) {
      for (let k = 0; k < used * components; k++)
        store<i8>(signs + usize(to + k), source.signs ? load<i8>(piece + source.signs + usize(cell * stride + k)) : 1);
    }
    for (let k = 0; k < used; k++) {
      const first = integer(firstDof, integer(nodes, cell * stride + k));
      for (let c = 0; c < components; c++) setInteger(dofs, to++, lives ? first + c : -1);
    }
  }
}

/** Turns the outputs from each cell's own directions of its DOFs to the shared ones. */
function applySigns(job: Job, piece: usize, count: i32): void {
  const width = job.dofCount;
  const signs = piece + job.signs;
  for (let first = 0; first < count * width; first += width) {
    for (let row = first; row < first + width; row++) {
      const sign = i32(load<i8>(signs + usize(row)));
      if (job.vectors) setFloat(piece + job.vectors, row, float(piece + job.vectors, row) * sign);
      if (!job.matrices) continue;
      const entries = floatAddress(piece + job.matrices, row * width);
      for (let k = 0; k < width; k++)
        setFloat(entries, k, float(entries, k) * (sign * load<i8>(signs + usize(first + k))));
    }
  }
}

/** Whether every output is finite. */
function computePiece(job: Job, piece: usize): bool {
  const count = changetype<Piece>(piece).staged;
  changetype<Piece>(piece).computed = count;
  for (let k = 0; k < job.sourceCount; k++) {
    const source = changetype<usize>(job) + offsetof<Job>() + usize(k) * offsetof<Source>();
    if (changetype<Source>(source).values) gatherValues(count, piece, piece + job.inputs, job.slots, source);
    else gatherDofs(count, piece, piece + job.dofs, job.signs ? piece + job.signs : 0, job.dofCount, source);
  }
  const finite = runGenerated((count + 1) >> 1, job.base + usize(thread) * job.baseBytes, piece + job.shift) === 0;
  if (job.signs) applySigns(job, piece, count);
  return finite;
}

/** Whether the matrix had room for every entry. */
function addPiece(job: Job, piece: usize, factor: f64): bool {
  const count = changetype<Piece>(piece).computed;
  const dofs = piece + job.dofs;
  const vector = job.vector;
  const vectors = piece + job.vectors;
  for (let at = 0, end = vector ? count * job.dofCount : 0; at < end; at++) {
    const dof = load<i32>(integerAddress(dofs, at));
    if (dof >= 0) addFloat(vector, dof, factor * float(vectors, at));
  }
  if (!job.values) return true;
  const refused = addElementsByNodes(
    count,
    job.components,
    job.dofCount,
    dofs,
    piece + job.matrices,
    job.size,
    job.symmetric !== 0,
    job.values,
    job.rowStart,
    job.columns,
    job.work,
  );
  return refused < 0;
}

/**
 * Task 0 adds the first `count` pieces of the lot `done`, with `factor` on their vectors, and gives 0, or 1 + the piece that
 * the matrix refused. Task k works out piece k − 1 of `lot`, and gives 1 if some output is not finite.
 */
export function sweepLot(task: i32, _end: i32, address: usize, lot: usize, done: usize, count: i32, factor: f64): i32 {
  const job = changetype<Job>(address);
  if (task > 0) return i32(!computePiece(job, lot + usize(task - 1) * job.pieceBytes));
  for (let k = 0; k < count; k++) if (!addPiece(job, done + usize(k) * job.pieceBytes, factor)) return k + 1;
  return 0;
}
