// Our names for methods and preconditioners, as PETSc's options.
import { InputError } from "@ritzfem/base";
import type { Method, SolveOptions } from "@ritzfem/solvers";
import { AMG_KEYS, DEFAULT_TOLERANCE } from "@ritzfem/solvers/internal";

export type Options = Readonly<Record<string, string | number>>;

/** What the choice depends on. */
export interface Traits {
  readonly symmetric: boolean;
  /** Whether the diagonal is positive throughout, and there is one field. */
  readonly elliptic: boolean;
  readonly motion: boolean;
  /** Whether a motion of a higher order can be coarsened to the first. */
  readonly layered: boolean;
  readonly dimension: number;
  readonly ranks: number;
  has(library: string): boolean;
}

const MOST_ITERATIONS = 10_000;
/** Multigrid that nobody asked for gives way to a factorisation after this many. */
const PATIENCE = 500;

const METHODS: Record<Exclude<Method, "direct">, Options> = {
  cg: { ksp_type: "cg", ksp_norm_type: "unpreconditioned" },
  minres: { ksp_type: "minres" },
  gmres: { ksp_type: "gmres", ksp_pc_side: "right", ksp_gmres_restart: 60 },
  bicgstab: { ksp_type: "bcgs", ksp_pc_side: "right" },
};

const LAYERED: Options = {
  pc_type: "mg",
  mg_levels_ksp_type: "richardson",
  mg_levels_ksp_max_it: 1,
  mg_levels_pc_type: "sor",
  mg_coarse_pc_type: "gamg",
};

function direct({ has, ranks }: Traits): Options {
  const library = ["mumps", "superlu_dist"].find(has) ?? (ranks === 1 ? "petsc" : undefined);
  if (!library) throw new InputError("A direct solve on several ranks needs a PETSc with MUMPS or SuperLU_DIST.");
  return { ksp_type: "preonly", pc_type: "lu", pc_factor_mat_solver_type: library, mat_mumps_icntl_14: 100 };
}

function preconditionerFor(
  name: SolveOptions["preconditioner"],
  method: Method,
  { motion, layered, dimension, ranks, has }: Traits,
): Options {
  const known: Record<string, Options> = {
    none: { pc_type: "none" },
    jacobi: { pc_type: "jacobi", pc_jacobi_abs: String(method === "minres") },
    ssor: { pc_type: "sor" },
    ic: { pc_type: "bjacobi", sub_pc_type: "icc" },
    ilu: { pc_type: "bjacobi", sub_pc_type: "ilu" },
    schwarz: {
      pc_type: "asm",
      pc_asm_overlap: 1,
      pc_asm_type: method === "cg" || method === "minres" ? "basic" : "restrict",
      sub_pc_type: "lu",
    },
    amg: layered
      ? { ...LAYERED, matptap_via: ranks > 1 ? "allatonce_merged" : "scalable" }
      : motion || !has("hypre")
        ? { pc_type: "gamg" }
        : { pc_type: "hypre", pc_hypre_boomeramg_strong_threshold: dimension === 3 ? 0.5 : 0.25 },
  };
  if (typeof name !== "string" || !known[name])
    throw new InputError(
      `The engine petsc cannot yet do the preconditioner ${name}. Choose from ${Object.keys(known).join(", ")}.`,
    );
  return known[name];
}

/** The strategies for a solve, to be tried in turn. */
export function strategiesFor(options: SolveOptions, traits: Traits): Options[] {
  const { method, preconditioner, tolerance = DEFAULT_TOLERANCE, maxIterations } = options;
  const described = AMG_KEYS.find((key) => options[key] !== undefined);
  if (described) throw new InputError(`The engine petsc takes no ${described}. It finds that from the fields.`);
  const chosen = Boolean(method ?? preconditioner);
  if (method === "direct" || (!chosen && !traits.elliptic)) return [direct(traits)];
  const krylov = method ?? (traits.symmetric && traits.elliptic ? "cg" : "gmres");
  if (!traits.symmetric && (krylov === "cg" || krylov === "minres"))
    throw new InputError(`The method ${krylov} needs a symmetric matrix. Use gmres, or solve directly.`);
  const iteration = {
    ...METHODS[krylov],
    ...preconditionerFor(preconditioner ?? (traits.elliptic ? "amg" : "jacobi"), krylov, traits),
    ksp_rtol: tolerance,
    ksp_max_it: maxIterations ?? (chosen ? MOST_ITERATIONS : PATIENCE),
  };
  return chosen || maxIterations !== undefined || !traits.has("mumps") ? [iteration] : [iteration, direct(traits)];
}
