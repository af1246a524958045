import { existsSync, readdirSync, statSync } from "node:fs";
import { extname } from "node:path";
import { pastedPublication } from "../../../compiler/config/datasets.ts";
import { RDF_TYPES } from "../../../compiler/config/rdf-file.ts";
import { PUBLIC_HUB, securedHub } from "../../../compiler/config/upstreams.ts";
import { isLoopback } from "../../../compiler/schema/web.ts";
import { UsageError } from "./terminal.ts";

/** What a pasted URL says. */
export interface Pasted {
  hub: string;
  /** Whether the hub is on this machine, and so presumably the sandbox. */
  local: boolean;
  publication: string;
  /** The other publications that its query string names. */
  graphs: { path: string; isDefault: boolean }[];
}

const HOST_FIRST = /^(?:localhost|[\w-]+(?:\.[\w-]+)+)(?::\d+)?\//;

const FOR_FILES = `This names a file or a folder, and init takes a publication on Laces. To work on your own RDF files,
run init without an argument and then either
  - serve them as a stand-in for Laces: laces-gateway sandbox FILE --save-secret .env
  - or make the upstream in gateway.yaml { kind: local, files: [FILE] }, and leave out the dataset's publication and graphs.`;

const FOR_STORES = "For another store, run init without one, and give the upstream the kind sparql.";

/** Takes a publication's endpoint, graph IRI, page or path. No message quotes it, as it may hold a password. */
export function readPasted(pasted: string): Pasted {
  const bare = pasted.trim().replace(/^[<"'“‘]|[>"'”’]$/g, "");
  if (isLocalData(bare)) throw new UsageError(FOR_FILES);
  const text = withScheme(bare);
  const url = URL.canParse(text) ? securedHub(new URL(text)) : undefined;
  if (url?.username || url?.password) {
    throw new UsageError("This URL holds a credential. Leave that out: it goes in .env afterwards.");
  }
  const hub = { url: url?.origin ?? "", graphBase: url?.origin ?? "" };
  const publication = url && /^https?:$/.test(url.protocol) ? pastedPublication(url.pathname, hub) : undefined;
  if (!url || !publication) {
    throw new UsageError(
      `Give a publication's URL or path, as in ${PUBLIC_HUB}/group/repository/publication/sparql. ${FOR_STORES}`,
    );
  }

  const named = (key: string): string[] =>
    url.searchParams.getAll(key).flatMap((iri) => pastedPublication(iri, hub) ?? []);
  const defaults = named("default-graph-uri");
  const others = [...new Set([...defaults, ...named("named-graph-uri")])].filter((path) => path !== publication);
  const graphs = others.map((path) => ({ path, isDefault: defaults.includes(path) }));
  return { hub: url.origin, local: isLoopback(url), publication, graphs };
}

/** A path with three steps would pass for a publication on the public hub. */
function isLocalData(text: string): boolean {
  const isRdf = (name: string): boolean => RDF_TYPES.has(extname(name).toLowerCase());
  if (isRdf(text.replace(/[?#].*/s, "")) || /^(?:\.\.?[\\/]|~|[a-z]:[\\/](?!\/)|file:)/i.test(text)) return true;
  return existsSync(text) && (!statSync(text).isDirectory() || readdirSync(text).some(isRdf));
}

function withScheme(text: string): string {
  if (/^[a-z]+:\/\//i.test(text)) return text;
  return HOST_FIRST.test(text) ? `http://${text}` : `${PUBLIC_HUB}/${text.replace(/^\//, "")}`;
}
