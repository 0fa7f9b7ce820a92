import type { Element } from "./element.ts";
import { enhanced } from "./enhanced.ts";
import { mixed } from "./mixed.ts";
import { reduced } from "./reduced.ts";

/** Every element but the standard one, by the name that a material's `element` gives. */
export const ELEMENTS: Readonly<Record<string, Element>> = { mixed, enhanced, reduced };

export const ELEMENT_NAMES = ["standard", ...Object.keys(ELEMENTS)];
