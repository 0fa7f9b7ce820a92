export { readMesh, writeVtu } from "@ritzfem/mesh/node";
export { solveProblemFile } from "@ritzfem/physics/node";
