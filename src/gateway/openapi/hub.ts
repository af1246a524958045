import type { LacesUpstream, Manifest } from "../../model/manifest.ts";
import { atLeast } from "../../model/roles.ts";
import { type Identity, roleOnPath } from "../callers/identity.ts";
import { roleForRelay } from "../callers/relay-role.ts";
import { content, inPath, type Node, oneOf } from "./parts.ts";
import { FAILURES, problems } from "./problems.ts";
import { sparqlPath } from "./protocol.ts";

/** The `/upstreams` routes, as far as the grants open them. */
export function hubPaths({ upstreams }: Manifest, identity: Identity): Record<string, Node | undefined> {
  const held = identity.grants.filter((grant) => "upstream" in grant);
  const hubs = upstreams.filter((upstream) => upstream.kind === "laces");
  const readable = hubs.filter((hub) => held.some(({ upstream, role }) => upstream === hub.name && role !== "guest"));
  const relayed = ({ name, api }: LacesUpstream): string[] => {
    const role = roleOnPath(identity, name, "");
    return api.filter((call) => atLeast(role, roleForRelay(call))).map(({ method }) => method.toLowerCase());
  };
  const relaying = hubs.filter((hub) => relayed(hub).length > 0);
  return {
    "/upstreams/{upstream}/{publication}/sparql": readable.length > 0 ? dropInPath(readable) : undefined,
    "/upstreams/{upstream}/api/{version}/{path}":
      relaying.length > 0 ? relayPath(relaying, relaying.flatMap(relayed)) : undefined,
  };
}

function dropInPath(hubs: LacesUpstream[]): Node {
  const publication = inPath("publication", "The publication's path, with its slashes as they are.");
  return sparqlPath("Publication", "Upstreams", [upstreamParameter(hubs), publication]);
}

function relayPath(hubs: LacesUpstream[], methods: string[]): Node {
  return {
    parameters: [
      upstreamParameter(hubs),
      inPath("version", "As in v4."),
      inPath("path", "The rest, with its slashes as they are."),
    ],
    ...Object.fromEntries(methods.map((method) => [method, relayOperation(method)])),
  };
}

function relayOperation(method: string): Node {
  const anything = content({}, "*/*");
  return {
    operationId: `${method}HubApi`,
    tags: ["Upstreams"],
    summary: "Make a REST call that the upstream's settings list",
    requestBody: ["post", "put", "patch"].includes(method) ? { content: anything } : undefined,
    responses: { "2XX": { description: "The hub's answer.", content: anything }, ...problems(FAILURES) },
  };
}

function upstreamParameter(hubs: LacesUpstream[]): Node {
  return inPath("upstream", "The upstream's name.", oneOf(...hubs.map(({ name }) => name)));
}
