// The names of the methods and the preconditioners. Nothing else is here, so that the command can list them cheaply.

export const METHODS = ["direct", "cg", "minres", "gmres", "bicgstab"] as const;
export const PRECONDITIONERS = [
  "none",
  "jacobi",
  "ssor",
  "ic",
  "ilu",
  "ilut",
  "amg",
  "ams",
  "schwarz",
  "schur",
] as const;
