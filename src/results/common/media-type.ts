export interface MediaType {
  /** In lower case, as are the parameters' names. */
  type: string;
  parameters: Map<string, string>;
}

/** Reads a `Content-Type`, or one range of an `Accept` header (RFC 9110 §8.3.1). */
export function parseMediaType(text = ""): MediaType {
  const [type = "", ...pairs] = text.split(";");
  const parameters = new Map<string, string>();
  for (const pair of pairs) {
    const [name = "", value = ""] = pair.split("=", 2);
    parameters.set(name.trim().toLowerCase(), value.trim().replaceAll('"', ""));
  }
  return { type: type.trim().toLowerCase(), parameters };
}
