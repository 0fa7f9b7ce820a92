import type { Law } from "./law.ts";
import { linear } from "./linear.ts";
import { neoHookean } from "./neo-hookean.ts";

/** Every law, by the name that a material's `law` gives. */
export const LAWS: Readonly<Record<string, Law>> = {
  linear,
  "neo-hookean": neoHookean,
};

export const LAW_KEYS = Object.values(LAWS).flatMap(({ keys }) => keys);
