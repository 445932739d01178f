import * as z from "zod";
import { SCHEMA_NAMES } from "./schema-names.ts";

export type JsonSchema = z.core.JSONSchema.BaseSchema;

type Direction = "input" | "output";

const PLACE = "#/components/schemas/";

/** A generated client must not break when an answer gains a field. */
function allowNewFields({ jsonSchema }: { jsonSchema: JsonSchema }): void {
  if (jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
}

/**
 * The named schemas of requests or of answers. The two are kept apart, as one zod schema describes them differently:
 * a request may leave a default out, and an answer may gain fields.
 */
export class Components {
  private readonly direction: Direction;
  private readonly registry = z.registry<{ id: string }>();
  private readonly used = new Set<string>();

  constructor(direction: Direction) {
    this.direction = direction;
    for (const [name, schema] of Object.entries(SCHEMA_NAMES))
      this.registry.add(schema, { id: direction === "input" ? `${name}Input` : name });
  }

  /** A reference to the schema. One without a name gets its title if it has one, and otherwise the name given. */
  refer(schema: z.ZodType, otherwise: string): { $ref: string } {
    const name = this.nameOf(schema) ?? this.nameList(schema) ?? otherwise;
    if (!this.used.has(name)) this.registry.add(schema, { id: name });
    this.used.add(name);
    return { $ref: `${PLACE}${name}` };
  }

  /** Those that were referred to, and those that they refer to in turn. */
  describe(): Record<string, JsonSchema> {
    const { schemas } = z.toJSONSchema(this.registry, {
      io: this.direction,
      unrepresentable: "any",
      uri: (name) => `${PLACE}${name}`,
      override: this.direction === "output" ? allowNewFields : undefined,
    });
    const reached: Record<string, JsonSchema> = {};
    // A set's iterator also visits what is added meanwhile.
    for (const name of this.used) {
      const { $schema: _dialect, $id: _id, ...schema } = schemas[name];
      reached[name] = schema;
      for (const [, other] of JSON.stringify(schema).matchAll(/"#\/components\/schemas\/(\w+)"/g)) this.used.add(other);
    }
    return reached;
  }

  private nameOf(schema: z.ZodType): string | undefined {
    const name = this.registry.get(schema)?.id ?? schema.meta()?.title;
    if (name && !this.registry.has(schema)) this.registry.add(schema, { id: name });
    return name;
  }

  private nameList(schema: z.ZodType): string | undefined {
    const items = schema instanceof z.ZodObject && schema.shape.next && schema.shape.items;
    const item = items instanceof z.ZodArray && this.nameOf(items.element as z.ZodType);
    return item ? `${item}List` : undefined;
  }
}
