// Finds and loads the system's PETSc, and calls its functions.
import { readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { InputError, RitzfemError } from "@ritzfem/base";
import { type Koffi, loadKoffi } from "@ritzfem/kernels";
import type { LibraryHandle } from "koffi";

/** One of PETSc's objects. */
export type Handle = bigint;

/**
 * The parameters of each function: `h` a handle or a communicator, `n` a PetscInt, `e` a C int, `d` a double, `s` a string and `p` a
 * typed array.
 */
const SIGNATURES = {
  PetscInitializeNoArguments: "",
  PetscFinalize: "",
  PetscPushErrorHandler: "hp",
  PetscErrorMessage: "epp",
  PetscDataTypeFromString: "spp",
  PetscDataTypeGetSize: "ep",
  PetscHasExternalPackage: "sp",
  PetscOptionsSetValue: "pss",
  PetscOptionsClearValue: "ps",
  PetscOptionsHasName: "pssp",
  PetscOptionsInsertString: "ps",
  MPI_Comm_rank: "hp",
  MPI_Comm_size: "hp",
  MPI_Abort: "he",
  ISCreateGeneral: "hnpep",
  ISDestroy: "p",
  VecCreateMPI: "hnnp",
  VecCreateSeq: "hnp",
  VecGetArray: "hp",
  VecRestoreArray: "hp",
  VecMin: "hpp",
  VecDestroy: "p",
  VecScatterCreate: "hhhpp",
  VecScatterBegin: "hhhee",
  VecScatterEnd: "hhhee",
  VecScatterDestroy: "p",
  VecSetBlockSize: "hn",
  MatCreate: "hp",
  MatSetSizes: "hnnnn",
  MatSetBlockSize: "hn",
  MatSetType: "hs",
  MatSeqAIJSetPreallocationCSR: "hppp",
  MatMPIAIJSetPreallocationCSR: "hppp",
  MatNullSpaceCreateRigidBody: "hp",
  MatSetNearNullSpace: "hh",
  MatNullSpaceDestroy: "p",
  MatPtAP: "hhedp",
  MatDestroy: "p",
  PCSetType: "hs",
  PCMGSetLevels: "hnp",
  PCMGSetInterpolation: "hnh",
  PCMGGetCoarseSolve: "hp",
  KSPCreate: "hp",
  KSPSetOperators: "hhh",
  KSPSetFromOptions: "h",
  KSPSolve: "hhh",
  KSPGetConvergedReason: "hp",
  KSPGetIterationNumber: "hp",
  KSPGetTolerances: "hpppp",
  KSPGetType: "hp",
  KSPGetPC: "hp",
  PCGetType: "hp",
  KSPDestroy: "p",
};
type Name = keyof typeof SIGNATURES;
type Argument = bigint | number | string | ArrayBufferView | null;

const ADVICE =
  "On Debian or Ubuntu: apt-get install openmpi-bin libpetsc-real3.18. Elsewhere, set PETSC_DIR, and PETSC_ARCH if it has one.";
const TRIPLET = `${process.arch === "arm64" ? "aarch64" : "x86_64"}-linux-gnu`;
const USUAL = [
  `/usr/lib/${TRIPLET}`,
  "/usr/local/lib",
  "/usr/lib64/openmpi/lib",
  "/usr/lib64",
  "/usr/lib",
  "/opt/homebrew/lib",
];

/** PETSc has failed, perhaps in this process alone. */
export class PetscError extends RitzfemError {}

function findLibrary(
  { PETSC_DIR: home, PETSC_ARCH: arch = "", CONDA_PREFIX: conda, LD_LIBRARY_PATH: more = "" } = process.env,
): string {
  const folders = home
    ? [join(home, arch, "lib"), join(home, "lib"), home]
    : [...more.split(delimiter), conda && join(conda, "lib"), ...USUAL];
  for (const folder of folders.filter((each): each is string => Boolean(each))) {
    try {
      const names = readdirSync(folder).filter((name) => /^libpetsc(64)?(_real)?\.(so|.*dylib)/.test(name));
      if (names.length > 0) return join(folder, names.sort((a, b) => a.length - b.length)[0]);
    } catch {
      // Most of the usual folders do not exist.
    }
  }
  throw new InputError(
    `The engine petsc needs PETSc and MPI, and no PETSc was found${home ? ` in PETSC_DIR (${home})` : ""}. ${ADVICE}`,
  );
}

export class Petsc {
  readonly world: Handle;
  readonly self: Handle;
  /** Whether a PetscInt has 64 bits. */
  readonly wide: boolean;
  private readonly koffi: Koffi;
  private readonly library: LibraryHandle;
  private readonly functions = new Map<Name, ReturnType<LibraryHandle["func"]>>();

  /** Starts PETSc and MPI, which can be done only once in a process. */
  static load(): Petsc {
    let koffi: Koffi;
    try {
      koffi = loadKoffi();
    } catch (error) {
      const [cause] = (error as Error).message.split("\n");
      throw new InputError(`The engine petsc needs the optional package koffi: npm install koffi (${cause})`);
    }
    const path = findLibrary();
    // The ranks are the parallel work, so the libraries start no threads of their own.
    process.env.OMP_NUM_THREADS ??= "1";
    process.env.OPENBLAS_NUM_THREADS ??= "1";
    let library: LibraryHandle;
    try {
      library = koffi.load(path, { global: true });
    } catch (error) {
      throw new InputError(`${path} cannot be loaded: ${(error as Error).message}. ${ADVICE}`);
    }
    return new Petsc(koffi, library, path);
  }

  private constructor(koffi: Koffi, library: LibraryHandle, path: string) {
    this.koffi = koffi;
    this.library = library;
    // V8 needs its own handler of faults, for WebAssembly.
    this.call("PetscOptionsSetValue", null, "-no_signal_handler", null);
    this.call("PetscInitializeNoArguments");
    this.call("PetscPushErrorHandler", koffi.address(library.symbol("PetscReturnErrorHandler")), null);
    const sizeOf = (type: string): number => {
      const code = new Int32Array(1);
      this.call("PetscDataTypeFromString", type, code, new Int32Array(1));
      return Number(this.get("PetscDataTypeGetSize", code[0]));
    };
    if (sizeOf("scalar") !== 8 || sizeOf("real") !== 8)
      throw new InputError(`${path} is not built for real numbers in double precision. ${ADVICE}`);
    this.wide = sizeOf("int") === 8;
    // A communicator is a pointer in Open MPI, and in MPICH an int, which is then the low half of this.
    this.world = BigInt(koffi.decode(library.symbol("PETSC_COMM_WORLD"), "uint64_t"));
    this.self = this.symbolOr("ompi_mpi_comm_self", 0x44000001n);
  }

  call(name: Name, ...args: Argument[]): void {
    const types = {
      h: "uint64_t",
      n: this.wide ? "int64_t" : "int32_t",
      e: "int",
      d: "double",
      s: "const char *",
      p: "void *",
    };
    const known =
      this.functions.get(name) ??
      this.library.func(
        name,
        "int",
        Array.from(SIGNATURES[name], (letter) => types[letter as keyof typeof types]),
      );
    this.functions.set(name, known);
    const code: number = known(...args);
    if (code === 0) return;
    const general = new BigUint64Array(1);
    const specific = new BigUint64Array(1);
    this.call("PetscErrorMessage", code, general, specific);
    throw new PetscError(`PETSc failed in ${name}: ${this.text(specific[0]).trim() || this.text(general[0])}`);
  }

  /** Calls a function whose last parameter takes a handle, or a number that is not negative. */
  get(name: Name, ...args: Argument[]): Handle {
    const result = new BigUint64Array(1);
    this.call(name, ...args, result);
    return result[0];
  }

  destroy(name: Name & `${string}Destroy`, ...handles: Handle[]): void {
    for (const handle of handles) this.call(name, BigUint64Array.of(handle));
  }

  text(pointer: Handle): string {
    return pointer === 0n ? "" : this.koffi.decode.string(pointer);
  }

  integers(values: Int32Array | Float64Array): Int32Array | BigInt64Array {
    if (!this.wide) return values instanceof Int32Array ? values : new Int32Array(values);
    const wide = new BigInt64Array(values.length);
    for (let at = 0; at < values.length; at++) wide[at] = BigInt(values[at]);
    return wide;
  }

  /** Lends this process's entries of a vector to `use`. */
  withEntries(vector: Handle, length: number, use: (entries: Float64Array) => void): void {
    const pointer = this.get("VecGetArray", vector);
    if (length > 0) use(new Float64Array(this.koffi.view(pointer, 8 * length)));
    this.call("VecRestoreArray", vector, BigUint64Array.of(pointer));
  }

  private symbolOr(name: string, fallback: bigint): bigint {
    try {
      return this.koffi.address(this.library.symbol(name));
    } catch {
      return fallback;
    }
  }
}
