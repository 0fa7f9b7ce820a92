// The keys of `interactions` in a problem file.
import * as z from "zod";
import { on, scalar, some } from "./schema-values.ts";

export const pair = z.array(on).length(2, "Expected two groups.");

const tie = { tie: pair, tolerance: scalar, partial: z.boolean() };

/** Of a scalar field. */
export const ties = (): z.ZodType => z.array(some(tie));

/** Of a solid or a structure. Which keys go together, the physics checks. */
export const interactions = (): z.ZodType =>
  z.array(
    some({
      ...tie,
    }),
  );
