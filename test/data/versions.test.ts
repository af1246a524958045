import { Parser, Store, Writer } from "n3";
import { test } from "vitest";
import { tellStory } from "../laces/story.ts";
import { RUNTIMES } from "../support/gateway.ts";
import { PUBLICATIONS } from "./traffic-signs.ts";

const SKOS = "http://www.w3.org/2004/02/skos/core#";
const TERM = "https://data.crow.nl/imv/term/";

/** All four publications as one, with the blank nodes of their shapes. */
const store = new Store(PUBLICATIONS.flatMap(({ turtle }) => new Parser().parse(turtle)));
const written = (quads) => new Writer({ format: "N-Triples" }).quadsToString(quads);
const first = written([...store]);
const kept = [...store].filter(({ subject }) => subject.value !== `${TERM}J21-kinderen`).reverse();
const second = `${written(kept).replace('"C4-one-way"@en', '"C4-one-way-street"@en')}
  <${TERM}zz-proef> a <${SKOS}Concept> ; <${SKOS}prefLabel> "zz-trial"@en ; <${SKOS}broader> <${TERM}Icoon> .`;

const query = `#+ transform: { id: "?id", names: ["?name"], parents: ["?parent"] }
#+ pagination: 50
PREFIX skos: <${SKOS}>
SELECT ?id ?name ?parent { ?id a skos:Concept ; skos:prefLabel ?name FILTER (LANG(?name) = "en") OPTIONAL { ?id skos:broader ?parent } }
ORDER BY DESC(?id)`;
const term = (id, name) => ({ id: TERM + id, names: [name], parents: [`${TERM}Icoon`] });
const changes = {
  added: [term("zz-proef", "zz-trial")],
  removed: [term("J21-kinderen", "J21-kids")],
  changed: [
    { before: term("C4-eenrichtingsweg", "C4-one-way"), after: term("C4-eenrichtingsweg", "C4-one-way-street") },
  ],
};

test.each(RUNTIMES)("on %s, three edits to the traffic signs are three changes and one notification", (runtime) =>
  tellStory(runtime, { first, second, query, changes }),
);
