// Builders that the other OpenAPI files share.
/** Any object of an OpenAPI document. A member that is undefined is left out when it is written. */
export type Node = Record<string, unknown>;

export const TEXT: Node = { type: "string" };
export const INTEGER: Node = { type: "integer" };
export const BOOLEAN: Node = { type: "boolean" };

export function listOf(items: Node): Node {
  return { type: "array", items };
}

export function oneOf(...choices: readonly string[]): Node {
  return { type: "string", enum: choices };
}

/** An object that has all of `required`, and may have those of `optional`. */
export function object(required: Record<string, Node>, optional: Record<string, Node> = {}): Node {
  const names = Object.keys(required);
  return { type: "object", properties: { ...required, ...optional }, required: names.length > 0 ? names : undefined };
}

export function schemaRef(name: string): Node {
  return { $ref: `#/components/schemas/${name}` };
}

/** The same schema under each of the media types. */
export function content(schema: Node, ...mediaTypes: string[]): Node {
  return Object.fromEntries(mediaTypes.map((mediaType) => [mediaType, { schema }]));
}

export function json(description: string, schema: Node): Node {
  return { description, content: content(schema, "application/json") };
}

export function inQuery(name: string, description: string, schema: Node = TEXT): Node {
  return { name, in: "query", description, schema };
}

export function inPath(name: string, description: string, schema: Node = TEXT): Node {
  return { name, in: "path", required: true, description, schema };
}
