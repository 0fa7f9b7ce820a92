import { readdirSync, readFileSync } from "node:fs";

/** The licence of each package that went into a bundle, which has to travel with it. */
export function notices(chunk) {
  const modules = chunk.moduleIds.filter((id) => chunk.modules[id].renderedLength > 0);
  const folders = new Set(modules.flatMap((id) => /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version}\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : license}`;
  });
  if (texts.length === 0) return "";
  return `/*! This script holds ritzfem (MIT licence) and the following.\n\n${texts.join("\n\n").replaceAll("*/", "* /")}\n*/\n`;
}
