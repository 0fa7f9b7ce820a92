// How the command is cut into scripts and written, so that it starts soon.
import type { Rolldown } from "tsdown";

/** A script is loaded when something in it is first used. These import nothing from the rest. */
const SCRIPTS: Readonly<Record<string, RegExp>> = {
  first: /^(base\/|solvers\/src\/choices\.ts|kernels\/src\/(quotas|native)\.ts)/,
  compression: /^fflate\//,
  geometry: /^(earcut|gl-matrix|robust-predicates)\//,
};

/** The bundler gives these to the subcommands that need them. */
const LEFT_ALONE = /^(cli|distributed|playground|viewer|commander|d3-[\w-]+|internmap)\//;

/** The script that a module goes in. Most go in one, since calls within a script are the quickest. */
export function chunkOf(id: string): string | null {
  const path = /^.*\/(?:packages|node_modules)\/(.*\.[cm]?[jt]s)$/.exec(id.replaceAll("\\", "/"))?.[1];
  if (!path || LEFT_ALONE.test(path)) return null;
  return Object.keys(SCRIPTS).find((name) => SCRIPTS[name].test(path)) ?? "core";
}

/** Makes each script one function, in ASCII. One other character makes it slow to decode, and twice as large in memory. */
export const asFunctions: Rolldown.Plugin = {
  name: "as-functions",
  generateBundle(_options, bundle) {
    const escaped = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== "chunk") continue;
      const code = chunk.code.replace(/[\u0080-\uffff]/g, escaped);
      chunk.code = `(function (exports, require, __filename) {"use strict";${code}\n})`;
    }
  },
};
