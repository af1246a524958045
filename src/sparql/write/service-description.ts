import type { Scope } from "../guard/scope.ts";
import { RDF } from "../prefixes.ts";
import { spellIri } from "../terms.ts";

const TYPE = `<${RDF}type>`;

const RESULT_FORMATS = [
  "SPARQL_Results_JSON",
  "SPARQL_Results_XML",
  "SPARQL_Results_CSV",
  "SPARQL_Results_TSV",
  "JSON-LD",
  "Turtle",
  "N-Triples",
  "N-Quads",
  "TriG",
  "RDF_XML",
];

const sd = (name: string): string => `<http://www.w3.org/ns/sparql-service-description#${name}>`;

/** The SPARQL 1.1 Service Description of an endpoint, as N-Triples. */
export function serviceDescription({ allowed, takesUpdates }: Scope, endpointUrl: string): string {
  const languages = takesUpdates ? ["SPARQL11Query", "SPARQL11Update"] : ["SPARQL11Query"];
  const triples = [
    ["_:service", TYPE, sd("Service")],
    ["_:service", sd("endpoint"), spellIri(endpointUrl)],
    ...languages.map((language) => ["_:service", sd("supportedLanguage"), sd(language)]),
    ...RESULT_FORMATS.map((format) => ["_:service", sd("resultFormat"), `<http://www.w3.org/ns/formats/${format}>`]),
    ["_:service", sd("defaultDataset"), "_:dataset"],
    ["_:dataset", TYPE, sd("Dataset")],
    ["_:dataset", sd("defaultGraph"), "_:default"],
    ["_:default", TYPE, sd("Graph")],
    ...(allowed?.listed ?? []).flatMap((iri, index) => [
      ["_:dataset", sd("namedGraph"), `_:graph${index}`],
      [`_:graph${index}`, TYPE, sd("NamedGraph")],
      [`_:graph${index}`, sd("name"), spellIri(iri)],
    ]),
  ];
  return triples.map((triple) => `${triple.join(" ")} .\n`).join("");
}
