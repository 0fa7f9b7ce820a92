// The meshes of the sections that a problem file gives by their outlines.

import { resultsOf } from "@ritzfem/mesh/internal";
import type { Path } from "./document.ts";
import { Mesher, type MeshReader } from "./meshing.ts";
import type { Content } from "./schema.ts";
import type { Translator } from "./translator.ts";

type Outline = Parameters<Mesher["make"]>[0];

interface Sectioned {
  readonly materials?: readonly { readonly section?: { readonly outline?: Outline } }[];
}

function outlinesIn(content: Content): { outline: Outline; path: Path }[] {
  const { physics } = content;
  const isCoupled = typeof physics === "object";
  const { materials = [] } = ((isCoupled ? physics.structure : content) ?? {}) as Sectioned;
  return materials.flatMap(({ section: { outline } = {} }, at) =>
    outline
      ? { outline, path: [...(isCoupled ? ["physics", "structure"] : []), "materials", at, "section", "outline"] }
      : [],
  );
}

/** Makes each, with curved sides where it has curves, and gives it to the translator. */
export async function meshOutlines(content: Content, translator: Translator, readMesh: MeshReader): Promise<void> {
  const read = async (...given: Parameters<MeshReader>): Promise<ReturnType<typeof resultsOf>> =>
    resultsOf(await readMesh(...given));
  for (const { outline, path } of outlinesIn(content)) {
    const { mesh } = await new Mesher(translator, read, { physics: "structure", order: 2 }).make(outline, path);
    translator.outlines.set(path.join(), mesh);
  }
}
