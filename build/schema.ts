// Writes the JSON Schema of problem files into the built package.
import { writeFileSync } from "node:fs";
import { jsonSchema } from "../packages/input/src/file/schema.ts";

writeFileSync(new URL("../dist/problem.schema.json", import.meta.url), JSON.stringify(jsonSchema()));
