// The keys of a problem file's `mesh`.
import * as z from "zod";
import { on, order, scalar, some, turn, vector } from "./schema-values.ts";

const grid = { size: vector, cells: vector, origin: vector.optional() };
const planeShape = z.enum(["triangle", "quadrilateral"]);
const points = z.array(vector);
const piece = some({
  name: z.string(),
  line: points,
  arc: points,
  center: vector,
  circle: vector,
  radius: scalar,
  curve: vector,
  range: vector,
});
const outline = z.union([z.array(z.union([vector, piece])), piece], { error: "Expected a list of points and pieces." });
const region = { outline, holes: z.array(outline), name: z.string(), size: scalar };
const swept = { layers: vector, start: z.string().optional(), end: z.string().optional() };
const plane = z.strictObject({ normal: vector, center: vector.optional() });
const step = some({
  translate: vector,
  rotate: z.strictObject(turn),
  scale: vector,
  mirror: plane,
  mirrorAndMerge: plane,
  extrude: z.strictObject({ by: vector, ...swept }),
  revolve: z.strictObject({ ...turn, angle: scalar.optional(), ...swept }),
  extract: on,
  refine: z.union([scalar, z.strictObject({ on, times: scalar }).partial()]),
  toQuadrilaterals: z.boolean(),
  group: z.strictObject({ name: z.string(), on: on.optional(), where: z.string() }),
});
const sources = {
  file: z.string(),
  arrays: z.strictObject({
    coordinates: points,
    cells: z.record(z.string(), z.array(z.array(z.int()))),
    groups: z
      .record(z.string(), z.strictObject({ cells: z.array(z.int()), nodes: z.array(z.int()) }).partial())
      .optional(),
  }),
  interval: z.strictObject({ ...grid, shape: z.literal("line").optional() }),
  rectangle: z.strictObject({ ...grid, shape: planeShape.optional() }),
  box: z.strictObject({ ...grid, shape: z.enum(["tetrahedron", "hexahedron"]).optional() }),
  triangulate: some({
    ...region,
    regions: z.array(some(region)),
    minAngle: scalar,
    order,
    shape: planeShape,
  }),
  steps: z.array(step),
};
const meshOf = <T extends z.ZodRawShape>(shape: T) =>
  z.union([z.string(), some(shape)], {
    error: "Expected a file name, or one of file, arrays, interval, rectangle, box, triangulate and merge.",
  });
export const mesh = meshOf({ ...sources, merge: z.array(meshOf(sources)).min(1) });
