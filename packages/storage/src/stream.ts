// Hands the lines of a matrix to a kernel, a range at a time. Values that are not in a WebAssembly memory, such as a
// caller's array or one of single precision, pass through a small buffer.
import { type AddressOf, Arena, chunks, type Kernels, type Operands, runKernels } from "@ritzfem/kernels";
import { countEntries, type Lines } from "./lines.ts";
import { widthOf } from "./scalar.ts";
import type { StoredMatrix } from "./stored.ts";

const BUFFERED = 2 ** 14;

/** A range of lines, then the addresses of their values, starts, ends, first indices and listed indices. */
export type LineArguments = [
  from: number,
  to: number,
  values: number,
  start: number,
  end: number,
  first: number,
  indices: number,
];

type Body = (kernels: Kernels, at: AddressOf, range: LineArguments) => void;

function bufferedRanges({ start, end }: Lines): { ranges: [number, number][]; room: number } {
  const ranges: [number, number][] = [];
  let room = 0;
  for (let from = 0, to = 0; from < end.length; from = to) {
    let count = 0;
    for (; to < end.length && count < BUFFERED && to - from < BUFFERED; to++) count += end[to] - start[to];
    ranges.push([from, to]);
    room = Math.max(room, count);
  }
  return { ranges, room };
}

function streamBuffered(matrix: StoredMatrix, lines: Lines, operands: Operands, backward: boolean, body: Body): void {
  const { values } = matrix;
  const { start, end, first, indices, shift = 0 } = lines;
  const width = widthOf(matrix);
  const { ranges, room } = bufferedRanges(lines);
  const most = Math.min(BUFFERED, end.length);
  const scratchBytes = (8 * width + 4) * room + 4 * most + 512;
  runKernels({ ...operands, reads: [...(operands.reads ?? []), first], scratchBytes }, (kernels, at, arena) => {
    const entries = arena.floats(width * room);
    const listed = arena.integers(room);
    const bounds = arena.integers(most + 1);
    for (const [from, to] of backward ? ranges.reverse() : ranges) {
      bounds[0] = 0;
      let adjoining = shift === 0;
      for (let line = from; line < to; line++) {
        bounds[line - from + 1] = bounds[line - from] + end[line] - start[line];
        adjoining &&= line === from || start[line] === end[line - 1];
      }
      if (adjoining) {
        entries.set(values.subarray(width * start[from], width * end[to - 1]));
        if (indices) listed.set(indices.subarray(start[from], end[to - 1]));
      }
      for (let line = from, next = 0; line < to && !adjoining; line++) {
        for (let p = width * start[line], place = width * next; p < width * end[line]; p++)
          entries[place++] = values[p];
        for (let p = start[line], place = next; indices && p < end[line]; p++) listed[place++] = indices[p] - shift;
        next += end[line] - start[line];
      }
      const starts = bounds.byteOffset - 4 * from;
      body(kernels, at, [from, to, entries.byteOffset, starts, starts + 4, at(first), listed.byteOffset]);
    }
  });
}

export function streamLines(
  matrix: StoredMatrix,
  lines: Lines,
  operands: Operands,
  backward: boolean,
  body: Body,
): void {
  const { values } = matrix;
  const { start, end, first, indices, shift } = lines;
  const home = Arena.of(values);
  if (!home || !(values instanceof Float64Array) || shift || (indices && !home.holds(indices))) {
    streamBuffered(matrix, lines, operands, backward, body);
    return;
  }
  runKernels({ ...operands, reads: [...(operands.reads ?? []), values, start, end, first, indices] }, (kernels, at) => {
    const ranges = chunks(end.length, matrix.storage === "view" ? countEntries(lines) : values.length);
    for (const [from, to] of backward ? ranges.reverse() : ranges)
      body(kernels, at, [from, to, at(values), at(start), at(end), at(first), at(indices)]);
  });
}
