import { digitsOf } from "../../model/json-numbers.ts";
import { XSD } from "../../sparql/prefixes.ts";
import type { Term } from "./table.ts";
import { plainValue } from "./value.ts";
import { escapeXml, STYLE } from "./workbook.ts";

/** A cell's attributes and content, and about how many characters it shows. */
export interface Cell {
  xml: string;
  width: number;
}

const DAY = 86_400_000;
const EPOCH = Date.UTC(1899, 11, 30);
/** Excel takes 1900 for a leap year, so programs disagree on the days before its March. It ends with 9999. */
const [FIRST_DAY, END_DAY] = [61, 2_958_466];
const MOST_DIGITS = 15;

const DATE = /^(\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)?$/;
const DATE_TIME = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+-]\d\d:\d\d)?$/;
const FLOATING = [`${XSD}double`, `${XSD}float`];

/** What XML cannot hold, and an underscore that would be read as the start of such an escape (ECMA-376 §22.9.2.19). */
const UNWRITABLE = /(?![\t\n\r\x7f-\x9f])\p{Cc}|[\uFFFE\uFFFF]|_(?=x[\dA-Fa-f]{4}_)/gu;

/** A value that a spreadsheet would change is text. */
export function cellOf(term: Term): Cell {
  return numberCell(term) ?? dateCell(term) ?? textCell(term.type === "bnode" ? `_:${term.value}` : term.value);
}

/** An inline string is never a formula, and the style `quoted` keeps it so when someone edits the cell. */
export function textCell(text: string, style = /^[=+\-@]/.test(text) ? STYLE.quoted : 0): Cell {
  const escaped = escapeXml(text).replace(UNWRITABLE, (character) => {
    return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  });
  const content = `<is><t${/^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : ""}>${escaped}</t></is>`;
  return { xml: `${style ? ` s="${style}"` : ""} t="inlineStr">${content}`, width: text.length };
}

function numberCell(term: Term): Cell | undefined {
  const value = plainValue(term);
  if (value === undefined) return undefined;
  if (typeof value === "boolean") return { xml: ` t="b"><v>${Number(value)}</v>`, width: 6 };
  const isExact = FLOATING.includes(term.datatype ?? "") || digitsOf(term.value).length <= MOST_DIGITS;
  if (!isExact) return undefined;
  // In the general format, a number of twelve digits shows as 1.23457E+11.
  const style = Number.isSafeInteger(value) && Math.abs(value) >= 1e11 ? ` s="${STYLE.integer}"` : "";
  return { xml: `${style}><v>${value}</v>`, width: String(value).length };
}

/** A cell has no time zone. So a time that has one is given in UTC, and a date keeps its day. */
function dateCell({ value, datatype }: Term): Cell | undefined {
  const isDate = datatype === `${XSD}date`;
  if (!isDate && datatype !== `${XSD}dateTime` && datatype !== `${XSD}dateTimeStamp`) return undefined;
  const [, day, time = "T00:00:00", zone = "Z"] = (isDate ? DATE : DATE_TIME).exec(value) ?? [];
  const serial = (Date.parse(`${day}${time}${zone}`) - EPOCH) / DAY;
  // `Date` takes the 30th of February for a day in March.
  const isValid = serial >= FIRST_DAY && serial < END_DAY && new Date(`${day}`).toISOString().startsWith(`${day}`);
  if (!isValid) return undefined;
  return { xml: ` s="${isDate ? STYLE.date : STYLE.dateTime}"><v>${serial}</v>`, width: isDate ? 10 : 19 };
}
