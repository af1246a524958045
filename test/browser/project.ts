import { browseQueries, fileOf } from "../../src/sparql/write/browse-queries.ts";
import { apiKey, startGateway } from "../support/gateway.ts";
import { startHub } from "../support/hub.ts";

export const KEYS = { viewer: "viewer-key-for-the-browser-tests", manager: "manager-key-for-the-browser-tests" };
export const MARKUP = `<img src=x onerror="alert(1)"><script>alert(2)</script>`;
export const SCRIPT_IRI = "javascript:alert(3)";

const SKOS = "http://www.w3.org/2004/02/skos/core#";
const signs = Array.from({ length: 120 }, (_, n) => `ex:s${n + 1} ex:label "Sign ${n + 1}" ; ex:width ${n + 1} .`);
const publications = {
  "acme/roads/signs": `@prefix ex: <https://example.org/> . ${signs.join("\n")}
    <${SCRIPT_IRI}> ex:label '${MARKUP}', "=1+1 onerror" ; ex:width 0 .`,
  "acme/roads/library": `@prefix ex: <https://example.org/> . @prefix skos: <${SKOS}> . @prefix sh: <http://www.w3.org/ns/shacl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    ex:Sign skos:prefLabel "Bord"@nl, "Sign"@en ; sh:property [ sh:path ex:width ; sh:minCount 1 ] .
    ex:Warning skos:prefLabel "Waarschuwing"@nl, "Warning"@en ; rdfs:subClassOf ex:Sign .
    ex:Deer skos:prefLabel "Overstekend wild"@nl, "Deer crossing"@en ; rdfs:subClassOf ex:Warning .
    ex:Odd skos:prefLabel '${MARKUP}' ; rdfs:subClassOf ex:Sign . <${SCRIPT_IRI}> rdfs:subClassOf ex:Sign .
    ex:Egg rdfs:subClassOf ex:Hen . ex:Hen rdfs:subClassOf ex:Egg .
    ex:post7 a ex:Deer ; skos:prefLabel "Post 7" .`,
  "acme/roads/towns/versions/1": '<a:town> <a:name> "Coevorden" .',
  "acme/roads/towns/versions/2": '<a:town> <a:name> "Coëvorden" .',
};

const SELECT = "SELECT ?sign ?label ?width { ?sign ex:label ?label ; ex:width ?width";
const files = {
  "signs/search.rq": `#+ summary: Find signs ${MARKUP}\n${SELECT} FILTER (contains(?label, ?_text)) } ORDER BY ?width ?label`,
  "signs/paged.rq": `#+ pagination: 50\n${SELECT} FILTER (?width > 0) } ORDER BY ?width`,
  "signs/typed.rq": `#+ enumerate:
#+   - labels: [Sign 1, Sign 2, Sign 3]
#+ parameters:
#+   labels: { list: true }
#+   code: { pattern: "^[A-Z]+$" }
${SELECT} VALUES ?label { ?_labels } FILTER (?width >= ?_least_integer && ?_code != "") } ORDER BY ?width`,
  "signs/sign.rq": "CONSTRUCT { ?_sign_iri ex:label ?label } WHERE { ?_sign_iri ex:label ?label }",
  "signs/sorted.rq": `#+ pagination: 50\n#+ sortable: [width]\n${SELECT} FILTER (?width > 0) } ORDER BY ?width`,
  "library/tree.rq": `#+ transform: { id: "?parent", $anchor: id, children: [{ id: "?child" }] }
    SELECT * { ?child rdfs:subClassOf ?parent FILTER (?parent = ex:Warning) }`,
  "library/names.rq": "SELECT ?id ?name { ?id skos:prefLabel ?name FILTER (?id = ex:Deer) } ORDER BY ?name",
  ...Object.fromEntries(
    Object.entries(browseQueries()).map(([name, query]) => [`library/browse/${name}.rq`, fileOf(query)]),
  ),
  "towns/names.rq": "SELECT ?name { ?town <a:name> ?name } ORDER BY ?name",
  "towns/add.ru": "INSERT { <a:other> <a:name> ?_name } WHERE {}",
};

/** A gateway and a hub, whose data and descriptions try to run script. `website` changes that caller. */
export async function startProject(website = {}) {
  const hub = await startHub({ publications });
  const dataset = (name) => ({ upstream: "hub", publication: `acme/roads/${name}`, queries: name });
  const caller = (role) => ({
    apiKeys: [apiKey(KEYS[role])],
    grants: { signs: role, towns: role, library: role, bare: role },
  });
  const config = {
    upstreams: { hub: { kind: "laces", url: hub.url, auth: { scheme: "laces-token", secret: "TOKEN" } } },
    datasets: {
      signs: { ...dataset("signs"), description: MARKUP, prefixes: { ex: "https://example.org/" } },
      towns: { ...dataset("towns"), versions: true },
      library: { ...dataset("library"), prefixes: { ex: "https://example.org/" } },
      bare: { upstream: "hub", publication: "acme/roads/library" },
    },
    callers: {
      website: { anonymous: true, grants: { signs: "guest", library: "guest" }, ...website },
      viewer: caller("viewer"),
      manager: caller("manager"),
    },
  };
  const gateway = await startGateway({ config, files, secrets: { TOKEN: hub.secret } });
  return { hub, gateway, stop: () => Promise.all([gateway.stop(), hub.stop()]) };
}
