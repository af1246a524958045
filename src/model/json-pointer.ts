/** RFC 6901 §3 */
export const JSON_POINTER = /^(?!.*~(?![01]))\/.*$/;

/** RFC 6901 §4 */
export function valueAt(pointer: string, document: unknown): unknown {
  let value = document;
  for (const token of pointer.split("/").slice(1)) {
    const key = token.replaceAll("~1", "/").replaceAll("~0", "~");
    const isMember =
      typeof value === "object" && value !== null && Object.prototype.propertyIsEnumerable.call(value, key);
    value = isMember ? (value as Record<string, unknown>)[key] : undefined;
  }
  return value;
}
