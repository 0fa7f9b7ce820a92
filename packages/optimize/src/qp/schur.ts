// The factors Q R of a small symmetric matrix that gains and loses rows with their columns. Rotations update them, and
// stay stable although the matrix is indefinite.

export class UpdatedQr {
  /** The rows of Qᵀ and of R. */
  private readonly turns: number[][] = [];
  private readonly upper: number[][] = [];

  get size(): number {
    return this.upper.length;
  }

  /** `column` ends with the new diagonal entry. */
  append(column: readonly number[]): void {
    const { turns, upper, size } = this;
    for (const [at, row] of turns.entries()) {
      upper[at].push(row.reduce((sum, value, k) => sum + value * column[k], 0));
      row.push(0);
    }
    turns.push(column.map((_, k) => Number(k === size)));
    upper.push([...column]);
    for (let k = 0; k < size; k++) this.rotate(k, size, upper[k][k], upper[size][k]);
  }

  remove(index: number): void {
    const { turns, upper, size } = this;
    for (const row of upper) row.splice(index, 1);
    for (let k = index; k < size - 1; k++) this.rotate(k, k + 1, upper[k][k], upper[k + 1][k]);
    // Once the first row of Qᵀ alone reaches the row that goes, it and the first row of R can go too.
    for (let k = size - 2; k >= 0; k--) this.rotate(k, k + 1, turns[k][index], turns[k + 1][index]);
    for (const rows of [turns, upper]) rows.shift();
    for (const row of turns) row.splice(index, 1);
  }

  solve(b: readonly number[]): number[] {
    const { turns, upper, size } = this;
    const x = turns.map((row) => row.reduce((sum, value, k) => sum + value * b[k], 0));
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) x[i] -= upper[i][j] * x[j];
      x[i] /= upper[i][i];
    }
    return x;
  }

  /** Turns two rows so that the pair (a, b) becomes (r, 0). */
  private rotate(first: number, second: number, a: number, b: number): void {
    const length = Math.hypot(a, b);
    if (b === 0) return;
    const cosine = a / length;
    const sine = b / length;
    for (const rows of [this.turns, this.upper]) {
      const top = rows[first];
      const bottom = rows[second];
      for (let k = 0; k < top.length; k++) {
        const above = top[k];
        top[k] = cosine * above + sine * bottom[k];
        bottom[k] = cosine * bottom[k] - sine * above;
      }
    }
  }
}
