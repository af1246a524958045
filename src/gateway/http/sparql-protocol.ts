import { isLonger } from "../../model/encoding.ts";
import type { Form, Output, Pair } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import type { Submission } from "../../sparql/tokens.ts";
import { outputOf } from "../planning/output.ts";
import { FORM, mediaTypeOf, readText, unsupported } from "./body.ts";
import type { RequestContext } from "./context.ts";
import { allowOnly } from "./lifecycle.ts";
import { flag, formLimit, parsePairs, single, urlPairs } from "./pairs.ts";

// The SPARQL 1.1 Protocol's ways to send an operation (§2.1, §2.2).

const DIRECT = new Map([
  ["application/sparql-query", "query"],
  ["application/sparql-update", "update"],
]);

const GRAPH_PARAMETERS = ["default-graph-uri", "named-graph-uri", "using-graph-uri", "using-named-graph-uri"];

export function readProtocolBody(context: RequestContext): Promise<string> {
  const { request } = context;
  const { limits } = context.services.manifest;
  const type = mediaTypeOf(request);
  if (type === FORM) return readText(context, formLimit(limits));
  if (DIRECT.has(type)) return readText(context, Math.min(limits.querySize, limits.bodySize));
  throw unsupported(request, `${[...DIRECT.keys()].join(", ")} or a form`);
}

/** The parameters of the URL and of a form. A direct body counts as `query` or `update`. */
export function protocolPairs(request: Request, body: string | undefined): Pair[] {
  if (body === undefined) return urlPairs(request);
  const kind = DIRECT.get(mediaTypeOf(request));
  return urlPairs(request).concat(kind ? [[kind, body]] : parsePairs(body));
}

export function submissionOf(pairs: Pair[], { method, services }: RequestContext): Submission {
  const [operation, ...others] = pairs.filter(([name]) => name === "query" || name === "update");
  if (!operation || others.length > 0) {
    throw new Problem("bad-request", `Send one "query" or one "update", not ${operation ? "several" : "none"}.`);
  }
  const [kind, text] = operation as [Submission["kind"], string];
  if (kind === "update") allowOnly(["POST"], method, "An update takes POST.");
  const { querySize } = services.manifest.limits;
  if (isLonger(text, querySize)) throw new Problem("too-large", `The ${kind} is longer than ${querySize} bytes.`);
  return { kind, text, graphs: pairs.filter(([name]) => GRAPH_PARAMETERS.includes(name)) };
}

/** How a caller of the protocol routes wants the result. */
export function protocolOutput(form: Form, pairs: Pair[], request: Request, prefixes: Record<string, string>): Output {
  const wish = form !== "update" && {
    // Some clients send `format` twice, the second time as a media type.
    format: pairs.find(([name]) => name === "format")?.[1],
    accept: request.headers.get("accept") ?? undefined,
    column: single(pairs, "column"),
    download: flag(pairs, "download"),
  };
  return outputOf(form, wish || {}, { format: "json", prefixes });
}
