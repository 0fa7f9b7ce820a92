import { hyperelastic } from "./hyperelastic.ts";
import type { Law } from "./law.ts";
import { linear } from "./linear.ts";
import { mooneyRivlin } from "./mooney-rivlin.ts";
import { neoHookean } from "./neo-hookean.ts";
import { ogden } from "./ogden.ts";
import { yeoh } from "./yeoh.ts";

/** Every law, by the name that a material's `law` gives. */
export const LAWS: Readonly<Record<string, Law>> = {
  linear,
  "neo-hookean": neoHookean,
  "mooney-rivlin": mooneyRivlin,
  yeoh,
  ogden,
  hyperelastic,
};

export const LAW_KEYS = [...new Set(Object.values(LAWS).flatMap(({ keys }) => keys))];
