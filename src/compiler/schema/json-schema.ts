import { z } from "zod";
import { configSettings } from "./config.ts";
import { SHORTHANDS } from "./parts.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The text of gateway.schema.json, from which editors complete and check a config. */
export function jsonSchemaText(): string {
  const head = { $schema: "http://json-schema.org/draft-07/schema#", title: "laces-gateway config" };
  return `${JSON.stringify({ ...head, ...convert(configSettings) }, null, 2)}\n`;
}

function convert(schema: z.core.$ZodType): JsonSchema {
  const options = { target: "draft-7", io: "input", unrepresentable: "any", override } as const;
  const { $schema: _, ...converted } = z.toJSONSchema(schema, options);
  return converted;
}

/** Fills in what zod cannot see through: dictionaries and short forms. */
function override({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodTypes; jsonSchema: JsonSchema }): void {
  const { def } = zodSchema._zod;
  if (def.type === "map") {
    const members = { propertyNames: convert(def.keyType), additionalProperties: convert(def.valueType) };
    Object.assign(jsonSchema, { type: "object", ...members });
  }
  if (SHORTHANDS.has(zodSchema)) Object.assign(jsonSchema, { type: [def.type, "string"] });
}
