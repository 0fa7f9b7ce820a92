// The pattern of ILU(k). An entry of the matrix has level 0, and fill has one more than the sum of the levels of the
// two entries that make it: Watts, SPE Journal 21 (1981).
import type { Graph } from "@ritzfem/storage/internal";

/** The entries of at most `most` levels, for a pattern that holds its diagonal. */
export function filledPattern({ rowStart: given, columns: listed }: Graph, most: number): Graph {
  const size = given.length - 1;
  if (most === 0) return { rowStart: given, columns: listed };
  const rowStart = new Int32Array(size + 1);
  const diagonal = new Int32Array(size);
  const columns: number[] = [];
  const levels: number[] = [];
  // The row at hand is a linked list in rising order, which ends at `size`.
  const next = new Int32Array(size);
  const levelOf = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    for (let p = given[i]; p < given[i + 1]; p++) {
      next[listed[p]] = p + 1 < given[i + 1] ? listed[p + 1] : size;
      levelOf[listed[p]] = 0;
    }
    for (let k = listed[given[i]]; k < size; k = next[k]) {
      if (k === i) diagonal[i] = columns.length;
      columns.push(k);
      levels.push(levelOf[k]);
      for (let q = diagonal[k] + 1, before = k; k < i && q < rowStart[k + 1]; q++) {
        const j = columns[q];
        const level = levelOf[k] + levels[q] + 1;
        if (level > most) continue;
        while (next[before] < j) before = next[before];
        if (next[before] !== j) {
          next[j] = next[before];
          next[before] = j;
          levelOf[j] = level;
        } else if (level < levelOf[j]) levelOf[j] = level;
      }
    }
    rowStart[i + 1] = columns.length;
  }
  return { rowStart, columns: Int32Array.from(columns) };
}
