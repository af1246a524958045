import type { LacesUpstream } from "../../model/manifest.ts";
import { badParameter } from "../../model/problem.ts";
import { checkRelayed } from "../../sparql/guard/relayed.ts";
import { FORM, mediaTypeOf } from "../http/body.ts";
import type { CallerContext } from "../http/context.ts";
import { allowOnly } from "../http/lifecycle.ts";
import { protocolPairs, readProtocolBody, submissionOf } from "../http/sparql-protocol.ts";
import { type Call, protocolCall } from "../upstream/call.ts";

/** What a hub might read as an operation, a graph or a method, in some spelling of its own. */
const UNCHECKED = /query|update|graph|^_method$/i;

/** The call for a SPARQL endpoint of the REST API: checked, and then sent in the way that it came. */
export async function sparqlCall(
  hub: LacesUpstream,
  endpoint: string,
  context: CallerContext,
  authoriseUpdate: () => void,
): Promise<Call> {
  const { request, method, services } = context;
  const { limits } = services.manifest;
  allowOnly(["GET", "POST"], method);
  const pairs = protocolPairs(request, method === "POST" ? await readProtocolBody(context) : undefined);
  if (pairs.some(([name]) => name === "update")) authoriseUpdate();
  const submission = submissionOf(pairs, context);
  const checked = new Set([submission.kind, ...submission.graphs.map(([name]) => name)]);
  const others = pairs.filter(([name]) => !checked.has(name));
  const [unchecked] = others.find(([name]) => UNCHECKED.test(name)) ?? [];
  if (unchecked) throw badParameter(unchecked, "Use the parameters of the SPARQL Protocol, in lower case.");

  const statement = checkRelayed(submission, { hub, endpoint, limits, authoriseUpdate });
  const updateMethod = mediaTypeOf(request) === FORM ? "form" : "direct";
  const queryMethod = method === "GET" ? "get" : updateMethod;
  const call = protocolCall(statement, { ...hub, queryMethod, updateMethod, updateUrl: undefined });
  const accept = request.headers.get("accept") || "application/json";
  return { ...call, parameters: [...call.parameters, ...others], headers: { ...call.headers, accept } };
}
