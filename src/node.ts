export { type GeometryOptions, readMesh, readResults, seriesWriter, writeResults } from "@ritzfem/formats/node";
export { readTable, solveDeckFile, solveProblemFile } from "@ritzfem/input/node";
export { type PngOptions, writeHtml, writePng } from "@ritzfem/viewer/node";
