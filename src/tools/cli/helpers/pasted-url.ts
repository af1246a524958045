import { pastedPublication } from "../../../compiler/config/datasets.ts";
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

/** Takes a publication's endpoint, graph IRI, page or path. No message quotes it, as it may hold a password. */
export function readPasted(pasted: string): Pasted {
  const text = withScheme(pasted.trim().replace(/^[<"']|[>"']$/g, ""));
  const url = URL.canParse(text) ? securedHub(new URL(text)) : undefined;
  if (url?.username || url?.password) {
    throw new UsageError("This URL holds a credential. Leave that out: it goes in .env afterwards.");
  }
  const hub = { url: url?.origin ?? "", graphBase: url?.origin ?? "" };
  const publication = url && /^https?:$/.test(url.protocol) ? pastedPublication(url.pathname, hub) : undefined;
  if (!url || !publication) {
    throw new UsageError(`Give a publication's URL or path, as in ${PUBLIC_HUB}/group/repository/publication/sparql.`);
  }

  const named = (key: string): string[] =>
    url.searchParams.getAll(key).flatMap((iri) => pastedPublication(iri, hub) ?? []);
  const defaults = named("default-graph-uri");
  const others = [...new Set([...defaults, ...named("named-graph-uri")])].filter((path) => path !== publication);
  const graphs = others.map((path) => ({ path, isDefault: defaults.includes(path) }));
  return { hub: url.origin, local: isLoopback(url), publication, graphs };
}

function withScheme(text: string): string {
  if (/^[a-z]+:\/\//i.test(text)) return text;
  return HOST_FIRST.test(text) ? `http://${text}` : `${PUBLIC_HUB}/${text.replace(/^\//, "")}`;
}
