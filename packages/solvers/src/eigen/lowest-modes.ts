// Finds the lowest modes by the method that is asked for, or by the one that promises to be quicker.
import { InputError, requireChoice, requireKnownKeys, SolveError } from "@ritzfem/base";
import { withThreads } from "@ritzfem/kernels";
import type { Matrix } from "@ritzfem/storage";
import { requireSymmetric } from "@ritzfem/storage/internal";
import { requireLimits } from "../iterative/iterate.ts";
import { AMG_KEYS } from "../multigrid/amg.ts";
import { Equations } from "../system.ts";
import { patienceFor, suitsLobpcg } from "./costs.ts";
import { lanczos } from "./lanczos.ts";
import { iterateModes, LOBPCG_KEYS, type LobpcgOptions, type Patience } from "./lobpcg.ts";
import { type Modes, requireModeCount } from "./modes.ts";
import { Shifts } from "./shifts.ts";

const METHODS = ["lanczos", "lobpcg"] as const;

/** Which eigenvalues to find, and how. A preconditioner, or an option of multigrid, asks for LOBPCG. */
export interface ModeOptions extends LobpcgOptions {
  /** Only eigenvalues above this are sought, by Lanczos's method. By default there is no such limit. */
  readonly above?: number;
  /** Asks for a count by inertia that none was missed, even where that is all that a factor is made for. */
  readonly inertia?: boolean;
  /** The default is chosen from the problem. */
  readonly method?: (typeof METHODS)[number];
}

/** The method that the options name or imply, if any. */
function methodOf(options: ModeOptions): ModeOptions["method"] {
  const { method, above } = options;
  if (method) requireChoice("method", method, METHODS);
  const key = (["preconditioner", ...AMG_KEYS] as const).find((each) => options[each] !== undefined);
  if (key && method === "lanczos") throw new InputError(`Lanczos's method solves directly, and takes no ${key}.`);
  if (above === undefined) return key ? "lobpcg" : method;
  if (key || method === "lobpcg")
    throw new InputError(`LOBPCG finds only the lowest modes. Leave out "above", or "${key ?? "method"}".`);
  return "lanczos";
}

function findModes(stiffness: Matrix, mass: Matrix, options: ModeOptions): Modes {
  const { count, above, inertia } = options;
  const method = methodOf(options);
  const moving = requireModeCount(count, mass.diagonal());
  const iterated = (patience?: Patience): Modes => {
    const modes = iterateModes(new Equations(stiffness), new Equations(mass), options, patience);
    if (!inertia) return modes;
    const shifts = new Shifts(stiffness, mass);
    const start = { shift: Math.min(2 * modes.values[0], -1e-11 * shifts.typical), below: 0 };
    // A loose tolerance may leave the last value too high by about its residual.
    const last = modes.values[count - 1] - modes.residual * Math.abs(modes.values[count - 1]);
    const missing = shifts.missing([...modes.values], last, start);
    if (missing > 0)
      throw new SolveError(
        "no-convergence",
        `A count by inertia shows that LOBPCG has missed ${missing} of the modes.`,
      );
    return { ...modes, inertia };
  };
  if (method === "lobpcg") return iterated();
  const suits = !method && suitsLobpcg(stiffness, count, moving);
  const patience = suits && patienceFor(stiffness, count, inertia);
  try {
    if (patience) return iterated(patience);
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
  }
  try {
    return lanczos(new Shifts(stiffness, mass), count, above);
  } catch (error) {
    if (suits && !inertia && error instanceof SolveError && error.reason === "too-large") return iterated();
    throw error;
  }
}

/**
 * The lowest eigenvalues of K x = λ M x, for sparse symmetric matrices. K may be singular, as a free body's is, and so
 * may M, as it is on prescribed DOFs. Large definite problems are solved by LOBPCG with multigrid, and the others by
 * shift-and-invert Lanczos. The result says whether a count by inertia has shown that none was missed.
 */
export function lowestModes(stiffness: Matrix, mass: Matrix, options: ModeOptions): Modes {
  requireKnownKeys(options, ["above", "inertia", "method", ...LOBPCG_KEYS]);
  requireLimits(options.tolerance ?? 0.5, options.maxIterations ?? 0);
  for (const matrix of [stiffness, mass]) requireSymmetric(matrix, "The eigenvalue solver", true);
  return withThreads(options.threads, () => findModes(stiffness, mass, options));
}
