// What sibling packages need beyond the public API.
export { type Assembly, assemble } from "./abaqus/assembly.ts";
export { type Card, type Row, readCards } from "./abaqus/cards.ts";
export type { Members } from "./abaqus/members.ts";
export { meshOfAssembly, type NumberedMesh } from "./abaqus/read.ts";
export { Base64Reader, encodeBase64 } from "./base64.ts";
export { pathFrom, withFiles } from "./fetching.ts";
export { encodePvd, encodePvtu, encodeSnapshot } from "./vtk/write.ts";
export { escapeXml } from "./xml.ts";
