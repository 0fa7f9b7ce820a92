// Answers what may stand at a place in a problem file, from the JSON Schema.
import { type Path, spelledAs } from "../text/values.ts";

/** The part of JSON Schema that ours uses. */
export interface JsonSchema {
  readonly $ref?: string;
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly allOf?: readonly JsonSchema[];
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly enum?: readonly (string | number)[];
  readonly const?: string | number;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | boolean;
  readonly required?: readonly string[];
  readonly items?: JsonSchema;
  readonly definitions?: Readonly<Record<string, JsonSchema>>;
}

const unique = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** All that a value may be. */
export class Schema {
  private readonly root: JsonSchema;
  private readonly options: readonly JsonSchema[];

  constructor(root: JsonSchema, nodes: readonly JsonSchema[] = [root]) {
    const flatten = (node: JsonSchema): JsonSchema[] => {
      const target = node.$ref === undefined ? undefined : root.definitions?.[node.$ref.replace(/^.*\//, "")];
      const inner = target ? [target] : (node.anyOf ?? node.oneOf ?? node.allOf ?? []);
      return [node, ...inner.flatMap(flatten)];
    };
    this.root = root;
    this.options = unique(nodes.flatMap(flatten));
  }

  /** Of a whole file: the schema for one kind of physics, or with none, for a coupled problem. An unknown kind allows all. */
  forPhysics(kind: string | undefined): Schema {
    const fitting = this.options.filter((option) => {
      const physics = new Schema(this.root, option.properties?.physics ? [option.properties.physics] : []);
      return kind === undefined ? physics.keys.length > 0 : physics.choices.includes(kind.toLowerCase());
    });
    return fitting.length > 0 ? new Schema(this.root, fitting) : this;
  }

  at(...path: Path): Schema {
    if (path.length === 0) return this;
    const [step] = path;
    const inner = this.options.flatMap(({ items, properties = {}, additionalProperties: rest }) => {
      if (typeof step === "number") return items ?? [];
      const key = spelledAs(step, Object.keys(properties));
      if (Object.hasOwn(properties, key)) return properties[key];
      return typeof rest === "object" ? rest : [];
    });
    return new Schema(this.root, inner).at(...path.slice(1));
  }

  get keys(): string[] {
    return unique(this.options.flatMap(({ properties = {} }) => Object.keys(properties)));
  }

  /** The keys that every mapping here must have. */
  get required(): string[] {
    const mappings = this.options.filter(({ properties }) => properties);
    return this.keys.filter((key) => mappings.every(({ required }) => required?.includes(key)));
  }

  get choices(): (string | number)[] {
    return unique(this.options.flatMap((option) => option.enum ?? option.const ?? []));
  }

  /** JSON Schema's names of the types that are allowed, apart from the choices. */
  get types(): string[] {
    return unique(this.options.flatMap((option) => ((option.enum ?? option.const) === undefined && option.type) || []));
  }

  get description(): string | undefined {
    return this.options.find(({ description }) => description)?.description;
  }

  /** What is allowed, in words. */
  get summary(): string {
    const { types, keys, choices } = this;
    const isQuantity = types.includes("number") && types.includes("string");
    const words: Record<string, string> = {
      number: "a number",
      integer: "a whole number",
      string: isQuantity ? "an expression" : "text",
      boolean: "true or false",
      array: "a list",
      object: keys.length > 0 ? `{ ${keys.join(", ")} }` : "a mapping of names",
    };
    const all = [...choices, ...types.flatMap((type) => words[type] ?? [])];
    return all.length > 1 ? `${all.slice(0, -1).join(", ")} or ${all.at(-1)}` : all.join("");
  }
}
