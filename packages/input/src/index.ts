export { type DeckOptions, type DeckResult, solveDeck } from "./deck/run.ts";
export { PartialProblemError, type ProblemOptions, type ProblemResult, solveProblem } from "./file/run.ts";
