// The keys and the choices that a schema has at a path, for messages and for files in another letter case.
import * as z from "zod";

/** The schemas that the value at `path` may follow. */
function schemasAt(schema: z.core.$ZodType, path: readonly PropertyKey[]): z.core.$ZodType[] {
  if (schema instanceof z.ZodOptional) return schemasAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => schemasAt(option, path));
  const [key, ...rest] = path;
  if (key === undefined) return [schema];
  if (schema instanceof z.ZodArray) return schemasAt(schema.element, rest);
  if (schema instanceof z.ZodRecord) return schemasAt(schema.valueType, rest);
  const inner =
    schema instanceof z.ZodObject &&
    (Object.hasOwn(schema.shape, key) ? schema.shape[key as string] : schema.def.catchall);
  return inner ? schemasAt(inner, rest) : [];
}

/** The keys that the mapping at `path` may have. */
export function keysAt(schema: z.core.$ZodType, path: readonly PropertyKey[]): string[] {
  return schemasAt(schema, path).flatMap((each) => (each instanceof z.ZodObject ? Object.keys(each.shape) : []));
}

export function inOwnCase(word: string, known: readonly string[]): string {
  return known.find((each) => each.toLowerCase() === word.toLowerCase()) ?? word;
}

/** The data with the schema's own keys and choices in the schema's letter case. Users' names are left as they are. */
export function foldCase(schema: z.core.$ZodType, data: unknown, path: readonly PropertyKey[] = []): unknown {
  const schemas = schemasAt(schema, path);
  if (typeof data === "string")
    return inOwnCase(
      data,
      schemas.flatMap((each) => (each instanceof z.ZodEnum ? each.options.map(String) : [])),
    );
  if (typeof data !== "object" || data === null || schemas.length === 0) return data;
  if (Array.isArray(data)) return data.map((item, at) => foldCase(schema, item, [...path, at]));
  const keys = keysAt(schema, path).filter((key) => !Object.hasOwn(data, key));
  return Object.fromEntries(
    Object.entries(data).map(([given, value]) => {
      const key = inOwnCase(given, keys);
      return [key, foldCase(schema, value, [...path, key])];
    }),
  );
}
