export { InputError, type Place, RitzfemError, SolveError, type SolveFailure } from "@ritzfem/base";
