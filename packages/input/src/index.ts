export { type DeckOptions, type DeckResult, solveDeck } from "./deck/run.ts";
export { type ProblemOptions, type ProblemResult, solveProblem } from "./file/run.ts";
