// Which function IRIs and vendor IRIs a caller may use.
import { excerpt } from "../../model/problem.ts";
import type { Place, Token } from "../../model/token.ts";
import { normalisedIri } from "../resolve-iri.ts";
import { iriOf, problemAt } from "../tokens.ts";
import type { Scope } from "./scope.ts";

const XPATH = "http://www.w3.org/2005/xpath-functions#";

/** Every function in these only computes. */
const STANDARD_NAMESPACES = [
  "http://www.w3.org/2001/XMLSchema#",
  "http://www.w3.org/2005/xpath-functions/math#",
  "http://www.opengis.net/def/function/geosparql/",
];

/**
 * The XPath 3.1 functions that only compute. They are listed, because that namespace also has functions that read
 * files and URLs (`doc`, `unparsed-text`) or call any other (`apply`), and stores add their own to it.
 */
const XPATH_FUNCTIONS = new Set(
  `abs adjust-date-to-timezone adjust-dateTime-to-timezone adjust-time-to-timezone avg boolean ceiling codepoint-equal
  codepoints-to-string collation-key compare concat contains contains-token count current-date current-dateTime
  current-time dateTime day-from-date day-from-dateTime days-from-duration deep-equal distinct-values empty
  encode-for-uri ends-with error escape-html-uri exists false floor format-date format-dateTime format-integer
  format-number format-time hours-from-dateTime hours-from-duration hours-from-time implicit-timezone index-of
  iri-to-uri lower-case matches max min minutes-from-dateTime minutes-from-duration minutes-from-time month-from-date
  month-from-dateTime months-from-duration normalize-space normalize-unicode not number parse-ietf-date replace
  resolve-uri round round-half-to-even seconds-from-dateTime seconds-from-duration seconds-from-time starts-with
  string string-join string-length string-to-codepoints substring substring-after substring-before sum
  timezone-from-date timezone-from-dateTime timezone-from-time tokenize translate true upper-case year-from-date
  year-from-dateTime years-from-duration`.split(/\s+/),
);

/** Where stores keep the IRIs that do something, also as a predicate or a graph. */
const VENDOR_SCHEMES = ["bif:", "sql:", "xpath:", "java:", "tag:stardog:api:"];
const VENDOR_SITES = [
  "www.openlinksw.com/schemas/bif#",
  "www.openlinksw.com/schemas/sql#",
  "jena.apache.org/",
  "jena.hpl.hp.com/",
  "www.bigdata.com/",
  "www.ontotext.com/connectors/",
  "www.ontotext.com/graphdb/",
  "www.ontotext.com/owlim/",
  "www.ontotext.com/plugins/",
  "www.openrdf.org/contrib/",
  "franz.com/ns/allegrograph/",
  "aws.amazon.com/neptune/vocab/",
];

const anyOf = (stems: string[]): string => stems.join("|").replaceAll(".", "\\.");

/** The scheme is optional, since a store takes a missing one from its own base. */
const VENDOR_IRI = new RegExp(`^(?:${anyOf(VENDOR_SCHEMES)}|(?:https?:)?//(?:${anyOf(VENDOR_SITES)}))`, "i");

export function refuseExtensionFunction(name: Token, scope: Scope): void {
  const iri = iriOf(name);
  if (!isStandardFunction(iri) && !isListed(iri, scope)) throw refusal("the extension function", iri, scope, name);
}

export function refuseVendorIri(iri: string, scope: Scope, place?: Place): void {
  if (VENDOR_IRI.test(normalisedIri(iri)) && !isListed(iri, scope)) throw refusal("the vendor's", iri, scope, place);
}

function isStandardFunction(iri: string): boolean {
  if (iri.startsWith(XPATH)) return XPATH_FUNCTIONS.has(iri.slice(XPATH.length));
  return STANDARD_NAMESPACES.some((stem) => iri.startsWith(stem) && /^\w+$/.test(iri.slice(stem.length)));
}

function isListed(iri: string, { functions }: Scope): boolean {
  return iri === normalisedIri(iri) && functions.some((prefix) => iri.startsWith(prefix));
}

function refusal(what: string, iri: string, { name }: Scope, place?: Place): Error {
  const advice = 'Use a stored query, or list its namespace under "functions" in the dataset.';
  return problemAt(place, "forbidden", `"${name}" does not allow ${what} <${excerpt(iri, 300)}>. ${advice}`);
}
