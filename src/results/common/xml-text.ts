import { codePointHex } from "../../model/encoding.ts";
import { Problem } from "../../model/problem.ts";

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const SPECIAL = /[&<>"\p{Cc}\p{Cs}\u2028\uFFFE\uFFFF]/gu;
const FORBIDDEN = /[^\t\n\r -\uD7FF\uE000-\uFFFD]/;
const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Text for an element or an attribute. Line ends and tabs are escaped too, since parsers would change them. */
export function escapeXml(text: string): string {
  return text.replace(SPECIAL, (character) => {
    if (!FORBIDDEN.test(character)) return NAMED[character] ?? `&#${character.charCodeAt(0)};`;
    throw new Problem(
      "not-acceptable",
      `The result holds U+${codePointHex(character)}, which XML 1.0 cannot carry. Ask for another format.`,
    );
  });
}
