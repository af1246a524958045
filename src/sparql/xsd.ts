import type { Parameter } from "../model/stored-query.ts";
import { XSD } from "./prefixes.ts";

interface Datatype extends Pick<Parameter, "type" | "min" | "max"> {
  /** Its lexical space (XML Schema 1.1 Part 2, §3.3), where that is narrower than the type's. */
  lexical?: RegExp;
  example?: string;
}

const YEAR = "-?\\d{4,9}";
const MONTH = `${YEAR}-(?:0[1-9]|1[0-2])`;
const DATE = `${MONTH}-(?:0[1-9]|[12]\\d|3[01])`;
const TIME = "(?:(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d+)?|24:00:00)";
const ZONE = "(?:Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))";
const DURATION = "-?P(?=.)(?:\\d+Y)?(?:\\d+M)?(?:\\d+D)?(?:T(?=.)(?:\\d+H)?(?:\\d+M)?(?:\\d+(?:\\.\\d+)?S)?)?";

function literal(lexical: string, example: string): Datatype {
  return { type: "literal", lexical: new RegExp(`^${lexical}$`), example };
}

const DATATYPES = new Map<string, Datatype>([
  ["boolean", { type: "boolean" }],
  ["integer", { type: "integer" }],
  ["long", { type: "integer" }],
  ["int", { type: "integer", min: -(2 ** 31), max: 2 ** 31 - 1 }],
  ["short", { type: "integer", min: -(2 ** 15), max: 2 ** 15 - 1 }],
  ["nonNegativeInteger", { type: "integer", min: 0 }],
  ["positiveInteger", { type: "integer", min: 1 }],
  ["decimal", { type: "number", lexical: /^[-\d.]+$/, example: "1.5" }],
  ["double", { type: "number" }],
  ["float", { type: "number" }],
  ["date", literal(`${DATE}${ZONE}?`, "2024-12-31")],
  ["dateTime", literal(`${DATE}T${TIME}${ZONE}?`, "2024-12-31T23:59:00Z")],
  ["dateTimeStamp", literal(`${DATE}T${TIME}${ZONE}`, "2024-12-31T23:59:00Z")],
  ["time", literal(`${TIME}${ZONE}?`, "23:59:00")],
  ["gYear", literal(`${YEAR}${ZONE}?`, "2024")],
  ["gYearMonth", literal(`${MONTH}${ZONE}?`, "2024-12")],
  ["duration", literal(DURATION, "P1DT12H")],
]);

/** What is known of a datatype. Any other takes any text. */
export function knownDatatype(iri: string | undefined): Datatype | undefined {
  return iri?.startsWith(XSD) ? DATATYPES.get(iri.slice(XSD.length)) : undefined;
}

const WRITTEN_TIME = /^(?:([\d-]{10,16})[T ])?(\d\d:\d\d)(:\d\d(?:\.\d+)?)?(Z|[ +-]\d\d:\d\d)?$/;

/** A form leaves out the seconds of a time, and a plus that was not escaped in a URL arrives as a space. */
export function inXsdSpelling(text: string, iri: string | undefined): string {
  const found = /#(?:dateTime|dateTimeStamp|time)$/.test(iri ?? "") ? WRITTEN_TIME.exec(text) : null;
  if (!found) return text;
  const [, date, time, seconds = ":00", zone = ""] = found;
  return `${date ? `${date}T` : ""}${time}${seconds}${zone.replace(" ", "+")}`;
}

export function isLexicalForm(text: string, iri: string | undefined): boolean {
  const lexical = knownDatatype(iri)?.lexical;
  return !lexical || (lexical.test(text) && dayExists(text));
}

function dayExists(text: string): boolean {
  const date = /^-?(\d+)-(\d\d)-(\d\d)(?!:)/.exec(text);
  if (!date) return true;
  const [year, month, day] = date.slice(1).map(Number) as [number, number, number];
  // The calendar repeats every 400 years, and `Date` holds fewer years than XML Schema.
  return new Date(Date.UTC(2000 + (year % 400), month - 1, day)).getUTCDate() === day;
}
