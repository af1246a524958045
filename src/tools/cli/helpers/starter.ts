// The files that `init` writes.
import { yamlScalar } from "../../../compiler/faults/yaml-source.ts";
import { COMMON_PREFIXES } from "../../../sparql/prefixes.ts";
import { unpinned } from "../../../sparql/publication-path.ts";
import type { Pasted } from "./pasted-url.ts";

const CLASSES = `#+ summary: The classes in use, with how many instances each has
SELECT ?class (COUNT(DISTINCT ?instance) AS ?instances)
WHERE {
  ?instance a ?class .
}
GROUP BY ?class
ORDER BY DESC(?instances) ?class
`;

const SEARCH = `#+ summary: Things whose label contains a text
#+ pagination: 50
SELECT DISTINCT ?thing ?label
WHERE {
  ?thing rdfs:label|skos:prefLabel ?label .
  # ?_text is a required parameter: call this as search?text=…
  FILTER (CONTAINS(LCASE(STR(?label)), LCASE(?_text)))
}
ORDER BY ?label ?thing
`;

export const DOT_ENV = `# Secrets for \`serve\` and the other commands. Keep this file out of version control.
# A signing token is one line, in single quotes: '{"tokenId": "…", "privateKey": "…"}'
LACES_TOKEN=
`;

/** The files in which the manual and the help keep secrets. */
export const SECRET_FILES = [".env", ".dev.vars", "token.json", "laces-token.json"];

const USUAL_PREFIXES = ["dcterms", "owl", "rdf", "rdfs", "sh", "skos", "xsd"];

// Without the slash, git would also leave out a folder of queries that is called build or results.
const GIT_IGNORE = `node_modules
/build
/results
${SECRET_FILES.join("\n")}
.env.*
.dev.vars.*
*.pem
.wrangler
cdk.out
`;

/** The files of a new project, by path, apart from its secrets and its deployment files. */
export function starterFiles(projectName: string, pasted: Pasted): Record<string, string> {
  return {
    "gateway.yaml": config(pasted),
    "queries/classes.rq": CLASSES,
    "queries/search.rq": SEARCH,
    "package.json": packageJson(projectName),
    ".gitignore": GIT_IGNORE,
  };
}

/** A name for a dataset or a graph, from the last segment of its publication's path. */
export function nameFor(publication: string): string {
  return slug(unpinned(publication).split("/").at(-1) ?? "") || "data";
}

function slug(text: string): string {
  const unaccented = text.slice(0, 60).normalize("NFD").replace(/\p{M}/gu, "");
  return (
    unaccented
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join("-") ?? ""
  );
}

function config(pasted: Pasted): string {
  const name = yamlScalar(nameFor(pasted.publication));
  return `# yaml-language-server: $schema=./node_modules/laces-gateway/gateway.schema.json

upstreams:
  hub:
    kind: laces
    url: ${pasted.hub}
    # The name of the secret: its value goes in .env. A public publication needs no auth.
    auth: { scheme: laces-token, secret: LACES_TOKEN }

datasets:
  ${name}:
    upstream: hub
    publication: ${yamlScalar(pasted.publication)}
${graphLines(pasted)
  .map((line) => `    ${line}`)
  .join("\n")}
    # Queries may use these without declaring them, and JSON-LD and Turtle are shortened with them.
    prefixes:
${USUAL_PREFIXES.map((prefix) => `      ${prefix}: ${COMMON_PREFIXES[prefix]}`).join("\n")}
    # The languages that labels are offered in, in order of preference. Without them, a caller who names no
    # language gets a mix. \`laces-gateway generate\` prints this line for your data.
    # languages: [nl, en]
    queries:
      folder: queries
      # A form's empty field, x=, is no value.
      emptyValues: absent
    cache: { ttl: 5m }

callers:
  # Anyone who can reach the gateway may run the stored queries, and nothing else.
  website:
    anonymous: true
    origins: ["http://localhost:5173"]
    rateLimit: 600/1m
    grants: { ${name}: guest }
  # For SPARQL and the cache, make a key with \`laces-gateway api-key\`:
  # team:
  #   apiKeys: ["sha256:…"]
  #   grants: { ${name}: manager }

# How long a purge may take to reach other instances. Until then, a cached answer waits for no store.
purgeWithin: 1m
# A line for each request. On Workers, which logs each call itself, \`errors\` is faster and halves the log.
log: { requests: all }
`;
}

function graphLines({ graphs }: Pasted): string[] {
  if (graphs.length === 0) {
    return [
      "# To query other publications along with it:",
      "# graphs: { library: group/repository/library }",
      "# defaultGraphs: [library]",
    ];
  }
  const aliased = new Map<string, (typeof graphs)[number]>();
  for (const graph of graphs) {
    let alias = nameFor(graph.path);
    for (let number = 2; aliased.has(alias); number++) alias = `${nameFor(graph.path)}-${number}`;
    aliased.set(alias, graph);
  }
  const listed = [...aliased].map(([alias, { path }]) => `  ${yamlScalar(alias)}: ${yamlScalar(path)}`);
  const defaults = [...aliased].filter(([, { isDefault }]) => isDefault).map(([alias]) => yamlScalar(alias));
  return ["graphs:", ...listed, `defaultGraphs: [${defaults.join(", ")}]`];
}

/** It names no dependency: only the user knows whether this package came from a registry, a tarball or git. */
function packageJson(projectName: string): string {
  const content = {
    name: slug(projectName) || "gateway",
    private: true,
    type: "module",
    scripts: {
      start: "laces-gateway serve",
      dev: "laces-gateway serve --watch",
      check: "laces-gateway check",
      build: "laces-gateway build",
    },
  };
  return `${JSON.stringify(content, null, 2)}\n`;
}
