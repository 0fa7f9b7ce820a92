// Sweeps over cells: gathers the inputs of a generated kernel, runs it, and adds up its outputs. The cells come in pieces.
// A thread works one out in room of its own, which stays in its cache, and adds it when the pieces before it have been added.
// So the sums have the same bits on any number of threads.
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

/**
 * A piece starts with its number of cells. `inputs`, `outputs`, `matrices`, `vectors`, `dofs` and `signs` are offsets in a
 * piece or in a thread's room, or 0. The sources follow the job.
 */
@unmanaged
class Job {
  sourceCount: i32;
  slots: i32;
  dofCount: i32;
  pieceBytes: usize;
  inputs: usize;
  outputs: usize;
  matrices: usize;
  vectors: usize;
  dofs: usize;
  signs: usize;
  /** Whether the inputs lie in the piece, where the host has written some; and whether the outputs do, for it to read. */
  inputsInPiece: i32;
  outputsInPiece: i32;
  /** The constants and the room of thread 0, and how far on those of the next are. */
  base: usize;
  room: usize;
  threadBytes: usize;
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
function applySigns(job: Job, room: usize, count: i32): void {
  const width = job.dofCount;
  const signs = room + job.signs;
  for (let first = 0; first < count * width; first += width) {
    for (let row = first; row < first + width; row++) {
      const sign = i32(load<i8>(signs + usize(row)));
      if (job.vectors) setFloat(room + job.vectors, row, float(room + job.vectors, row) * sign);
      if (!job.matrices) continue;
      const entries = floatAddress(room + job.matrices, row * width);
      for (let k = 0; k < width; k++)
        setFloat(entries, k, float(entries, k) * (sign * load<i8>(signs + usize(first + k))));
    }
  }
}

/** Works out piece `index` of a lot. Returns 1 if some output is not finite, and else 0. */
export function computePiece(index: i32, _end: i32, address: usize, lot: usize, _factor: f64): i32 {
  const job = changetype<Job>(address);
  const piece = lot + usize(index) * job.pieceBytes;
  const count = load<i32>(piece);
  const own = usize(thread) * job.threadBytes;
  const inputs = (job.inputsInPiece ? piece : job.room + own) + job.inputs;
  const room = job.outputsInPiece ? piece : job.room + own;
  for (let k = 0; k < job.sourceCount; k++) {
    const source = address + offsetof<Job>() + usize(k) * offsetof<Source>();
    if (changetype<Source>(source).values) gatherValues(count, piece, inputs, job.slots, source);
    else gatherDofs(count, piece, room + job.dofs, job.signs ? room + job.signs : 0, job.dofCount, source);
  }
  const finite = runGenerated((count + 1) >> 1, job.base + own, inputs, room + job.outputs) === 0;
  if (job.signs) applySigns(job, room, count);
  return finite ? 0 : 1;
}

/** Adds the piece that this thread has just worked out, with `factor` on its vectors. Returns 2 if the matrix refuses it, and else 0. */
export function addPiece(index: i32, _end: i32, address: usize, lot: usize, factor: f64): i32 {
  const job = changetype<Job>(address);
  const count = load<i32>(lot + usize(index) * job.pieceBytes);
  const room = job.room + usize(thread) * job.threadBytes;
  const dofs = room + job.dofs;
  const vector = job.vector;
  const vectors = room + job.vectors;
  for (let at = 0, end = vector ? count * job.dofCount : 0; at < end; at++) {
    const dof = load<i32>(integerAddress(dofs, at));
    if (dof >= 0) addFloat(vector, dof, factor * float(vectors, at));
  }
  if (!job.values) return 0;
  const refused = addElementsByNodes(
    count,
    job.components,
    job.dofCount,
    dofs,
    room + job.matrices,
    job.size,
    job.symmetric !== 0,
    job.values,
    job.rowStart,
    job.columns,
    job.work,
  );
  return refused < 0 ? 0 : 2;
}
