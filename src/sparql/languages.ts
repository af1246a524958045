// Ranks the language tags of labels.
import { isLanguage } from "./terms.ts";

const LONGEST_TAG = 35; // RFC 5646 §4.4.1

export function isTag(text: string): boolean {
  return text.length <= LONGEST_TAG && isLanguage(text);
}

/**
 * The ranges that a label's language is tried against, best first: a tag, `nl-*` for any that begins so, and `""` for
 * none. Callers who want the same of what is `offered` get the same list. All tags are in lower case.
 */
export function languageRanges(asked: string[], offered?: string[]): string[] {
  const tags = offered ? [...asked.flatMap((tag) => nearest(tag, offered) ?? []), ...offered] : asked;
  return [...new Set(tags.flatMap(rangesOf)), ""];
}

/** The index of the first range that a tag is in, or else their number. */
export function rankOf(tag: string, ranges: string[]): number {
  const rank = ranges.findIndex((range) => isIn(range, tag.toLowerCase()));
  return rank < 0 ? ranges.length : rank;
}

function isIn(range: string, tag: string): boolean {
  return range.endsWith("*") ? tag.startsWith(range.slice(0, -1)) : tag === range;
}

/** For `nl-be`: that, then `nl` (RFC 4647 §3.4), then any other Dutch. */
function rangesOf(tag: string): string[] {
  const subtags = tag.split("-");
  return [...subtags.map((_, cut) => subtags.slice(0, subtags.length - cut).join("-")), `${subtags[0]}-*`];
}

function nearest(tag: string, offered: string[]): string | undefined {
  return rangesOf(tag).flatMap((range) => offered.filter((one) => isIn(range, one)))[0];
}
