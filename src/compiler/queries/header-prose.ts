// People write a description as prose, in which YAML gives meanings to ": ", "[", "#" and quotes.

import { isScalar, parseDocument } from "yaml";
import { isKnownKey, mayRestrict } from "./header-keys.ts";

const KEYED = /^( *(?:- +)?)([\w-]+):(?:[ \t]+(.*))?$/;

/** The same lines, with each text that YAML would refuse or cut short put in quotes. */
export function quoteProse(lines: string[]): string[] {
  const quoted = [...lines];
  const above: { indent: number; key: string }[] = [];
  for (let index = 0; index < lines.length; index++) {
    const [, lead, key, value = ""] = KEYED.exec(lines[index] as string) ?? [];
    if (lead === undefined || key === undefined) continue;
    const indent = lead.length;
    while ((above.at(-1)?.indent ?? -1) >= indent) above.pop();
    above.push({ indent, key });
    const path = above.map(({ key }) => key).join(" ");
    const isText = /^(?:summary|description|parameters \S+ description)$/.test(path);
    if (!isText && !(path === "tags" || (above.length === 1 && !isKnownKey(key)))) continue;

    let end = index + 1;
    while (end < lines.length && indentOf(lines[end] as string) > indent) end++;
    const further = lines.slice(index + 1, end);
    // A key that is indented by mistake must not vanish into the text above it.
    const holdsKey = further.some((line) => mayRestrict(KEYED.exec(line)?.[2] ?? ""));
    if (!holdsKey && needsQuotes(value, further, isText)) {
      const text = [value, ...further].map((line) => line.trim()).join(" ");
      quoted.fill("", index, end)[index] = `${lead}${key}: ${JSON.stringify(text.trim())}`;
    }
    index = end - 1;
  }
  return quoted;
}

function indentOf(line: string): number {
  return line.trim() === "" ? Infinity : line.search(/[^ ]/);
}

function needsQuotes(value: string, further: string[], isText: boolean): boolean {
  const document = parseDocument([`key: ${value}`, ...further].join("\n"), { prettyErrors: false, uniqueKeys: false });
  if (document.errors.length > 0) return true;
  if (!isText) return false;
  const node = document.get("key", true);
  return !isScalar(node) || (node.type === "PLAIN" && /^[!&]|(?:^| )#\S/.test(value));
}
