// The kinds of value that the keys of a problem file hold.
import * as z from "zod";

export const scalar = z.union([z.number(), z.string()], { error: "Expected a number or an expression." });
export const vector = z.union([scalar, z.array(scalar)], { error: "Expected a list of numbers or expressions." });
export const tensor = z.union([scalar, z.array(vector)], {
  error: "Expected a number, an expression or a list of them.",
});
export const components = z.union([vector, z.strictObject({ x: scalar, y: scalar, z: scalar }).partial()], {
  error: "Expected a value, a list, or some of { x, y, z }.",
});
export const group = z.union([z.string(), z.number()]);
export const on = z.union([group, z.array(group).min(1)], {
  error: "Expected a group's name or number, or a list of them.",
});
export const order = z.literal([0, 1, 2, 3, 4]);
export const lengths = z.union([z.int().positive(), z.array(z.int().positive())]);
export const located = { on, at: vector };

export const turn = { angle: scalar, axis: vector.optional(), center: vector.optional() };

/** Making a schema takes time, and most keys hold one of a few kinds of value. */
const optionals = new Map<z.core.$ZodType, z.ZodOptional>();

function optionalOf(schema: z.core.$ZodType): z.ZodOptional {
  const optional =
    schema instanceof z.ZodOptional ? (schema as z.ZodOptional) : (optionals.get(schema) ?? z.optional(schema));
  optionals.set(schema, optional);
  return optional;
}

/** An object with any of some keys, and no other. */
export function some<T extends z.ZodRawShape>(shape: T) {
  const optional = Object.fromEntries(Object.entries(shape).map(([key, schema]) => [key, optionalOf(schema)]));
  return z.strictObject(optional as { -readonly [K in keyof T]: z.ZodOptional<T[K]> });
}
