// What the ranks tell each other, all by PETSc's vectors. Before each exchange they agree that none has failed, so a rank
// that throws never leaves the others waiting: they throw the same error.
import { InputError, RitzfemError, SolveError } from "@ritzfem/base";
import { type Handle, type Petsc, PetscError } from "./petsc.ts";

const INSERT_VALUES = 1;
const SCATTER_FORWARD = 0;
const COPY_VALUES = 0;
export const DETERMINE = -1;

/** Fetches chosen entries of an array that lies on the ranks, one piece after another. */
export class Fetcher {
  private readonly petsc: Petsc;
  private readonly handles: Record<"pieces" | "fetched" | "scatter", Handle>;
  private readonly count: number;

  constructor(petsc: Petsc, length: number, wanted: Float64Array) {
    const pieces = petsc.get("VecCreateMPI", petsc.world, length, DETERMINE);
    const fetched = petsc.get("VecCreateSeq", petsc.self, wanted.length);
    const indices = petsc.get("ISCreateGeneral", petsc.self, wanted.length, petsc.integers(wanted), COPY_VALUES);
    this.petsc = petsc;
    this.count = wanted.length;
    this.handles = { pieces, fetched, scatter: petsc.get("VecScatterCreate", pieces, indices, fetched, null) };
    petsc.destroy("ISDestroy", indices);
  }

  fetch(piece: ArrayLike<number>): Float64Array {
    const { petsc } = this;
    const { pieces, fetched, scatter } = this.handles;
    const result = new Float64Array(this.count);
    petsc.withEntries(pieces, piece.length, (entries) => entries.set(piece));
    for (const name of ["VecScatterBegin", "VecScatterEnd"] as const)
      petsc.call(name, scatter, pieces, fetched, INSERT_VALUES, SCATTER_FORWARD);
    petsc.withEntries(fetched, result.length, (entries) => result.set(entries));
    return result;
  }

  release(): void {
    this.petsc.destroy("VecScatterDestroy", this.handles.scatter);
    this.petsc.destroy("VecDestroy", this.handles.pieces, this.handles.fetched);
  }
}

function describe(error: unknown): string {
  const { message, stack, detail, place, reason } = Object(error);
  return JSON.stringify({
    message: error instanceof RitzfemError ? message : (stack ?? String(error)),
    detail,
    place,
    reason: error instanceof SolveError && reason,
  });
}

function revive(text: string): Error {
  const { message, detail, place, reason } = JSON.parse(text);
  return reason ? new SolveError(reason, message) : detail ? new InputError(detail, place) : new RitzfemError(message);
}

export class World {
  readonly petsc: Petsc;
  readonly rank: number;
  readonly size: number;
  /** Set once a rank has given up for good, or PETSc has failed here. Nothing more is exchanged then. */
  ended: { readonly error: unknown } | undefined;
  private readonly flags: Handle;

  constructor(petsc: Petsc) {
    this.petsc = petsc;
    [this.rank, this.size] = (["MPI_Comm_rank", "MPI_Comm_size"] as const).map((name) =>
      Number(petsc.get(name, petsc.world)),
    );
    this.flags = petsc.get("VecCreateMPI", petsc.world, 1, DETERMINE);
  }

  /** Throws on every rank if any brings a failure. One that is `final` will not be recovered from. */
  agree(failure?: { readonly error: unknown; readonly final: boolean }): void {
    const { petsc, rank, size } = this;
    if (failure?.error instanceof PetscError) this.ended ??= failure;
    if (this.ended) throw this.ended.error;
    const least = new Float64Array(1);
    petsc.withEntries(this.flags, 1, (entries) => entries.fill(failure ? rank - (failure.final ? size : 0) : size));
    petsc.call("VecMin", this.flags, null, least);
    if (least[0] === size) return;
    const first = (least[0] + size) % size;
    const told = new TextEncoder().encode(first === rank ? describe(failure?.error) : "");
    const [length] = this.fetchOnce([told.length], Float64Array.of(first));
    const text = new TextDecoder().decode(
      Uint8Array.from(
        this.fetchOnce(
          told,
          new Float64Array(length).map((_, at) => at),
        ),
      ),
    );
    const error = first === rank ? failure?.error : revive(text);
    if (least[0] < 0) this.ended = { error };
    throw error;
  }

  /** Runs calls that every rank must make. */
  collectively<T>(work: () => T): T {
    this.agree();
    try {
      return work();
    } catch (error) {
      if (error instanceof PetscError) this.ended ??= { error };
      throw error;
    }
  }

  together<T>(work: () => T): T {
    let result: T | undefined;
    try {
      result = work();
    } catch (error) {
      this.agree({ error, final: false });
    }
    this.agree();
    return result as T;
  }

  fetch(piece: ArrayLike<number>, wanted: Float64Array): Float64Array {
    return this.collectively(() => this.fetchOnce(piece, wanted));
  }

  gather(values: readonly number[]): number[][] {
    const all = this.fetch(
      values,
      new Float64Array(this.size * values.length).map((_, at) => at),
    );
    return Array.from({ length: this.size }, (_, rank) =>
      Array.from(all.subarray(rank * values.length, (rank + 1) * values.length)),
    );
  }

  sum(values: readonly number[]): number[] {
    return this.gather(values).reduce((sums, own) => sums.map((sum, at) => sum + own[at]));
  }

  /** Where this rank's piece of an array starts, and the length of the whole. */
  place(length: number): { first: number; total: number } {
    const lengths = this.gather([length]).flat();
    return { first: lengths.slice(0, this.rank).reduce((a, b) => a + b, 0), total: lengths.reduce((a, b) => a + b) };
  }

  private fetchOnce(piece: ArrayLike<number>, wanted: Float64Array): Float64Array {
    const fetcher = new Fetcher(this.petsc, piece.length, wanted);
    const fetched = fetcher.fetch(piece);
    fetcher.release();
    return fetched;
  }
}
