// The passes over edges of auxiliary-space multigrid. `ends` holds each edge's tail and head, and `tangents` three numbers
// for each edge. L is the lower triangle of the edges' matrix with half its diagonal, and N = Πᵀ L Π.
import { addFloat, float, floatAddress, integer, integerAddress, setFloat, setInteger, sumLanes } from "./access";
import { blocksAt, clearFloats, setSingle } from "./blocks";

/** The sums for a pair of vertices: xx, xy, yx, yy, zx, zy, xz, yz, zz, the size of the terms, Gᵀ L G, and a gap. */
const SUMS = 12;

/** Appends the rows [from, to) of sign L, written over the matrix that `rowStart` describes. Prescribed edges are left out. */
export function keepFreeEdges(from: i32, to: i32, target: usize, rowStart: usize, prescribed: usize, sign: f64): void {
  const lower = blocksAt(target);
  const columns = lower.columns;
  const values = lower.values;
  let end = integer(lower.start, from);
  for (let edge = from; edge < to; edge++) {
    const stop = load<u8>(prescribed + usize(edge)) ? 0 : integer(rowStart, edge + 1);
    for (let p = integer(rowStart, edge); p < stop; p++) {
      const other = integer(columns, p);
      const value = sign * float(values, p);
      if (other > edge || value === 0 || load<u8>(prescribed + usize(other))) continue;
      setInteger(columns, end, other);
      setFloat(values, end++, other === edge ? value / 2 : value);
    }
    setInteger(lower.start, edge + 1, end);
  }
}

/** Appends the rows [from, to) of S L S without the diagonal, in single precision, and divides the tangents by S. */
export function scaleEdges(from: i32, to: i32, matrix: usize, target: usize, scale: usize, tangents: usize): void {
  const lower = blocksAt(matrix);
  const scaled = blocksAt(target);
  let end = integer(scaled.start, from);
  for (let edge = from; edge < to; edge++) {
    const factor = float(scale, edge);
    for (let p = integer(lower.start, edge), stop = integer(lower.start, edge + 1) - 1; p < stop; p++) {
      const other = integer(lower.columns, p);
      setSingle(scaled.values, end, factor * float(lower.values, p) * float(scale, other));
      setInteger(scaled.columns, end++, other);
    }
    setInteger(scaled.start, edge + 1, end);
    for (let at = 3 * edge; at < 3 * edge + 3; at++) setFloat(tangents, at, float(tangents, at) / factor);
  }
}

/** Appends the pattern of the rows [from, to) of N. Each row starts with its own vertex. `seen` starts below zero. */
export function reachVertices(
  from: i32,
  to: i32,
  matrix: usize,
  incidence: usize,
  ends: usize,
  seen: usize,
  target: usize,
): void {
  const start = blocksAt(matrix).start;
  const columns = blocksAt(matrix).columns;
  const stars = blocksAt(incidence);
  const reached = blocksAt(target).columns;
  let end = integer(blocksAt(target).start, from);
  for (let vertex = from; vertex < to; vertex++) {
    setInteger(seen, vertex, vertex);
    setInteger(reached, end++, vertex);
    for (let q = integer(stars.start, vertex); q < integer(stars.start, vertex + 1); q++) {
      const edge = integer(stars.columns, q);
      for (let at = 2 * integer(start, edge), stop = 2 * integer(start, edge + 1); at < stop; at++) {
        const other = integer(ends, 2 * integer(columns, at >> 1) + (at & 1));
        setInteger(reached, end, other);
        end += i32(integer(seen, other) !== vertex);
        setInteger(seen, other, vertex);
      }
    }
    setInteger(blocksAt(target).start, vertex + 1, end);
  }
}

/** Appends the rows [from, to) of the lower triangle of the union of a pattern and its transpose, with rising columns. */
export function uniteVertices(from: i32, to: i32, pattern: usize, transposed: usize, target: usize): void {
  const united = blocksAt(target);
  const columns = united.columns;
  for (let vertex = from; vertex < to; vertex++) {
    const head = integer(united.start, vertex);
    let end = head;
    for (let pass = 0; pass < 2; pass++) {
      const given = blocksAt(pass === 0 ? transposed : pattern);
      for (let p = integer(given.start, vertex); p < integer(given.start, vertex + 1); p++) {
        const other = integer(given.columns, p);
        if (other > vertex) continue;
        let place = end;
        while (place > head && integer(columns, place - 1) > other) place--;
        if (place > head && integer(columns, place - 1) === other) continue;
        for (let at = end++; at > place; at--) setInteger(columns, at, integer(columns, at - 1));
        setInteger(columns, place, other);
      }
    }
    setInteger(united.start, vertex + 1, end);
  }
}

/**
 * Appends the scalar rows, all zero, of a lower triangle with a block of order `axes` for each pair of the rows [from, to).
 * Unless the axes are `coupled`, a block is only its diagonal.
 */
export function spreadVertices(from: i32, to: i32, axes: i32, coupled: bool, pairs: usize, target: usize): void {
  const graph = blocksAt(pairs);
  const rows = blocksAt(target);
  let end = integer(rows.start, axes * from);
  for (let vertex = from; vertex < to; vertex++) {
    for (let row = axes * vertex; row < axes * (vertex + 1); row++) {
      for (let p = integer(graph.start, vertex); p < integer(graph.start, vertex + 1); p++) {
        const first = axes * integer(graph.columns, p) + (coupled ? 0 : row - axes * vertex);
        for (let column = first; column < first + (coupled ? axes : 1) && column <= row; column++) {
          setInteger(rows.columns, end, column);
          setFloat(rows.values, end++, 0);
        }
      }
      setInteger(rows.start, row + 1, end);
    }
  }
}

// @inline
function addPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/** Adds the terms of one row of L, whose edge has the vertex as its head if `side` is 1, to the sums of the vertex. */
export function sumEdgeRow(
  edge: i32,
  side: f64,
  matrix: usize,
  ends: usize,
  tangents: usize,
  places: usize,
  sums: usize,
): void {
  const lower = blocksAt(matrix);
  const own = floatAddress(tangents, 3 * edge);
  const ownXY = v128.load(own);
  const ownZ = float(own, 2);
  for (let p = integer(lower.start, edge), stop = integer(lower.start, edge + 1); p < stop; p++) {
    const other = integer(lower.columns, p);
    const value = float(lower.values, p);
    const xy = f64x2.mul(f64x2.splat(value), v128.load(floatAddress(tangents, 3 * other)));
    const z = value * float(tangents, 3 * other + 2);
    const first = f64x2.mul(v128.load64_splat(own), xy);
    const second = f64x2.mul(v128.load64_splat(own, 8), xy);
    const third = f64x2.mul(f64x2.splat(ownZ), xy);
    const fourth = f64x2.mul(ownXY, f64x2.splat(z));
    const fifth = f64x2(ownZ * z, abs(value));
    for (let end = 0; end < 2; end++) {
      const sum = floatAddress(sums, SUMS * integer(places, integer(ends, 2 * other + end)));
      addPair(sum, first);
      addPair(sum + 16, second);
      addPair(sum + 32, third);
      addPair(sum + 48, fourth);
      addPair(sum + 64, fifth);
      addFloat(sum, 10, end === 1 ? side * value : -side * value);
    }
  }
}

/**
 * Adds the rows [from, to) of N and their transposes to the lower triangle `target`. The values of `pairs` get two numbers
 * for each pair: the entry of Gᵀ A G, and the size of its terms. `scratch` holds a number and the sums for each vertex.
 */
export function sumVertices(
  from: i32,
  to: i32,
  axes: i32,
  coupled: bool,
  matrix: usize,
  incidence: usize,
  ends: usize,
  tangents: usize,
  pattern: usize,
  pairs: usize,
  target: usize,
  scratch: usize,
): void {
  const stars = blocksAt(incidence);
  const graph = blocksAt(pairs);
  const rows = blocksAt(target);
  const reached = blocksAt(pattern);
  const sums = floatAddress(scratch, graph.rowCount);
  for (let vertex = from; vertex < to; vertex++) {
    const list = integerAddress(reached.columns, integer(reached.start, vertex));
    const count = integer(reached.start, vertex + 1) - integer(reached.start, vertex);
    for (let place = 0; place < count; place++) setInteger(scratch, integer(list, place), place);
    clearFloats(sums, SUMS * count);
    for (let q = integer(stars.start, vertex); q < integer(stars.start, vertex + 1); q++) {
      const edge = integer(stars.columns, q);
      sumEdgeRow(edge, integer(ends, 2 * edge + 1) === vertex ? 1 : -1, matrix, ends, tangents, scratch, sums);
    }
    for (let place = 0; place < count; place++) {
      const other = integer(list, place);
      const sum = floatAddress(sums, SUMS * place);
      const row = max(vertex, other);
      let pair = integer(graph.start, row);
      while (integer(graph.columns, pair) !== min(vertex, other)) pair++;
      addFloat(graph.values, 2 * pair, float(sum, 10));
      addFloat(graph.values, 2 * pair + 1, float(sum, 9));
      const offset = (coupled ? axes : 1) * (pair - integer(graph.start, row));
      for (let r = 0; r < axes; r++) {
        const entries = floatAddress(rows.values, integer(rows.start, axes * row + r) + offset);
        const first = coupled ? 0 : r;
        for (let c = first; c < (other === vertex || !coupled ? r + 1 : axes); c++) {
          const straight = other <= vertex ? float(sum, c < 2 ? 2 * r + c : 6 + r) : 0;
          const mirrored = other >= vertex ? float(sum, r < 2 ? 2 * c + r : 6 + c) : 0;
          addFloat(entries, c - first, straight + mirrored);
        }
      }
    }
  }
}

/** Adds Gᵀ r to the sources, for the edges [from, to), and then scales r. */
export function restrictToPotentials(from: i32, to: i32, ends: usize, scale: usize, r: usize, sources: usize): void {
  for (let edge = from; edge < to; edge++) {
    const value = float(r, edge);
    const tail = integer(ends, 2 * edge);
    const head = integer(ends, 2 * edge + 1);
    setFloat(r, edge, float(scale, edge) * value);
    if (head === tail) continue;
    addFloat(sources, head, value);
    addFloat(sources, tail, -value);
  }
}

/** x = sign (scale x + G potentials) over the edges [from, to). */
export function addGradients(
  from: i32,
  to: i32,
  ends: usize,
  scale: usize,
  sign: f64,
  potentials: usize,
  x: usize,
): void {
  for (let edge = from; edge < to; edge++) {
    const rise = float(potentials, integer(ends, 2 * edge + 1)) - float(potentials, integer(ends, 2 * edge));
    setFloat(x, edge, sign * (float(scale, edge) * float(x, edge) + rise));
  }
}

/** Adds Πᵀ r to the loads, which have `axes` numbers for each vertex, for the edges [from, to). */
export function restrictToVectors(
  from: i32,
  to: i32,
  axes: i32,
  ends: usize,
  tangents: usize,
  r: usize,
  loads: usize,
): void {
  for (let at = 2 * from; at < 2 * to; at++) {
    const value = float(r, at >> 1);
    const tangent = floatAddress(tangents, 3 * (at >> 1));
    const sum = floatAddress(loads, axes * integer(ends, at));
    addPair(sum, f64x2.mul(f64x2.splat(value), v128.load(tangent)));
    if (axes > 2) addFloat(sum, 2, value * float(tangent, 2));
  }
}

/** x += Π field over the edges [from, to). */
export function addVectors(from: i32, to: i32, axes: i32, ends: usize, tangents: usize, field: usize, x: usize): void {
  for (let edge = from; edge < to; edge++) {
    const tangent = floatAddress(tangents, 3 * edge);
    const tail = floatAddress(field, axes * integer(ends, 2 * edge));
    const head = floatAddress(field, axes * integer(ends, 2 * edge + 1));
    let sum = sumLanes(f64x2.mul(v128.load(tangent), f64x2.add(v128.load(tail), v128.load(head))));
    if (axes > 2) sum += float(tangent, 2) * (float(tail, 2) + float(head, 2));
    addFloat(x, edge, sum);
  }
}
