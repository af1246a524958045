import type { ALBEvent, APIGatewayProxyEvent, APIGatewayProxyEventV2 } from "aws-lambda";
import type { Pair } from "../../model/plan.ts";
import { Problem } from "../../model/problem.ts";
import { plainRequest } from "./plain-http.ts";

/** From a Function URL or an HTTP API (payload 2.0), a REST or HTTP API (payload 1.0), or a load balancer. */
export type HttpEvent = APIGatewayProxyEventV2 | APIGatewayProxyEvent | ALBEvent;

export interface Call {
  request: Request;
  /** The start of the request's path that is API Gateway's stage, or nothing. */
  base: string;
  clientAddress?: string;
}

type Values = Record<string, string | string[] | undefined> | null | undefined;

/** What the three shapes have in common. */
interface Parts {
  method: string;
  /** Without the stage. */
  path: string;
  query: string;
  headers: Pair[];
  host?: string;
  stage?: string;
  clientAddress?: string;
}

const HOST = /^(?:[\w.-]+|\[[0-9a-f:.]+\])(?::\d+)?$/i;

export function isHttpEvent(event: unknown): event is HttpEvent {
  // The record that Lambda sends to a destination has a `requestContext` too.
  return (
    typeof event === "object" &&
    event !== null &&
    ("rawPath" in event || "httpMethod" in event) &&
    "requestContext" in event
  );
}

export function readEvent(event: HttpEvent): Call {
  const parts = partsOf(event);
  // Only API Gateway's own host names show the stage to callers.
  const base = parts.stage && parts.host?.includes(".execute-api.") ? `/${parts.stage}` : "";
  try {
    return { request: toRequest(parts, base, event), base, clientAddress: parts.clientAddress };
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new Problem("bad-request", "The request's method, host or one of its headers is not valid HTTP.");
  }
}

export function isFromRestApi(event: HttpEvent): boolean {
  return !("version" in event) && !isFromBalancer(event);
}

export function isFromBalancer(event: HttpEvent): event is ALBEvent {
  return "elb" in event.requestContext;
}

function partsOf(event: HttpEvent): Parts {
  if ("rawPath" in event) return fromPayload2(event);
  return isFromBalancer(event) ? fromBalancer(event) : fromPayload1(event);
}

function fromPayload2({ rawPath, rawQueryString, headers, requestContext }: APIGatewayProxyEventV2): Parts {
  const { http, stage, domainName } = requestContext;
  const path = withoutStage(rawPath, stage);
  return {
    method: http.method,
    path,
    query: rawQueryString ?? "",
    headers: pairsOf(headers),
    host: domainName,
    stage: path === rawPath ? undefined : stage,
    clientAddress: http.sourceIp,
  };
}

function fromPayload1(event: APIGatewayProxyEvent): Parts {
  const { stage, domainName, identity } = event.requestContext;
  const parameters = pairsOf(event.multiValueQueryStringParameters ?? event.queryStringParameters);
  return {
    method: event.httpMethod,
    // Only an HTTP API's event has a version, and only its path holds the stage.
    path: "version" in event ? withoutStage(event.path, stage) : event.path,
    query: new URLSearchParams(parameters).toString(),
    headers: pairsOf(event.multiValueHeaders ?? event.headers),
    host: domainName,
    stage: stage === "$default" ? undefined : stage,
    clientAddress: identity?.sourceIp,
  };
}

function withoutStage(path: string, stage: string): string {
  return stage !== "$default" && `${path}/`.startsWith(`/${stage}/`) ? path.slice(stage.length + 1) : path;
}

function fromBalancer({ httpMethod, path, multiValueHeaders, multiValueQueryStringParameters }: ALBEvent): Parts {
  if (!multiValueHeaders) {
    const advice = "Turn on multi-value headers in its target group.";
    throw new Problem("internal", `The load balancer drops repeated parameters. ${advice}`);
  }
  // A balancer leaves parameters encoded, and adds the address that it saw to the end of X-Forwarded-For.
  const parameters = pairsOf(multiValueQueryStringParameters).map(([name, value]) => `${name}=${value}`);
  return {
    method: httpMethod,
    path,
    query: parameters.join("&"),
    headers: pairsOf(multiValueHeaders),
    clientAddress: multiValueHeaders["x-forwarded-for"]?.at(-1)?.split(",").at(-1)?.trim(),
  };
}

function pairsOf(values: Values): Pair[] {
  return Object.entries(values ?? {}).flatMap(([name, value]) => [value ?? []].flat().map((one): Pair => [name, one]));
}

function toRequest(parts: Parts, base: string, { body, isBase64Encoded }: HttpEvent): Request {
  const { method } = parts;
  // Events hold headers as Unicode, and `Headers` holds bytes.
  const pairs = parts.headers.map(([name, value]): Pair => [name, Buffer.from(value).toString("latin1")]);
  const header = (wanted: string): string =>
    pairs.flatMap(([name, value]) => (name.toLowerCase() === wanted ? value.trim() : [])).join(", ");
  const scheme = header("x-forwarded-proto") === "http" ? "http" : "https";
  const host = parts.host ?? (header("host") || "localhost");
  if (!HOST.test(host)) throw new TypeError("Invalid host");

  const query = parts.query && `?${parts.query.replaceAll("#", "%23")}`;
  const url = `${scheme}://${host}${base}${escapePath(parts.path)}${query}`;
  if (!body || method === "GET" || method === "HEAD") {
    return plainRequest(url, method, pairs) ?? new Request(url, { method, headers: pairs });
  }

  const headers = new Headers(pairs);
  const bytes = Buffer.from(body, isBase64Encoded ? "base64" : "utf8");
  headers.set("content-length", String(bytes.length));
  return new Request(url, { method, headers, body: bytes });
}

/**
 * An HTTP API decodes the path and the other sources do not. So this escapes only what an encoded path cannot hold
 * and a URL parser would drop or take for a delimiter.
 */
function escapePath(path: string): string {
  const escaped = path.replace(/%(?![0-9a-f]{2})|[\p{Cc} ?#\\]/giu, encodeURIComponent);
  return escaped.startsWith("/") ? escaped : `/${escaped}`;
}
