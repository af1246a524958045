// From a statement to the HTTP request of the SPARQL Protocol.
import type { Upstream } from "../../model/manifest.ts";
import type { Bytes, Pair, Statement } from "../../model/plan.ts";
import { acceptFor } from "../../results/common/formats.ts";
import { isSingleOperation } from "../../sparql/effects.ts";

/** An HTTP request to an upstream, before it is signed. */
export interface Call {
  method: string;
  url: string;
  /** Added to the URL, and to any URL that it redirects to: they may be what confines a query to its graphs. */
  parameters: Pair[];
  headers: Record<string, string>;
  body?: string | Bytes;
  /** Whether it can change something, and so must not be repeated. */
  write: boolean;
  /** Whether a write may hold several operations, so that a refusal can follow a change. It reads the whole text. */
  hasParts?(): boolean;
}

/** SPARQL 1.1 Protocol §2.1 and §2.2, in the way that this upstream likes. */
export function protocolCall({ form, endpoint, text, graphs, encoded }: Statement, upstream: Upstream): Call {
  const write = form === "update";
  const operation = write ? "update" : "query";
  const url = (write && upstream.updateUrl) || endpoint;
  const headers = write
    ? { accept: "*/*", ...upstream.headers, ...upstream.updateHeaders }
    : { accept: upstream.accept[form] ?? acceptFor(form), ...upstream.headers, ...upstream.queryHeaders };
  const hasParts = (): boolean => !isSingleOperation(text);
  const post = (type: string, body: string | Bytes, parameters: Pair[]): Call => {
    return { method: "POST", url, parameters, headers: { "content-type": type, ...headers }, body, write, hasParts };
  };

  switch (write ? upstream.updateMethod : upstream.queryMethod) {
    case "get":
      return { method: "GET", url, parameters: [[operation, text], ...graphs], headers, write };
    case "form":
      return post(
        "application/x-www-form-urlencoded",
        encoded?.bytes ?? encodePairs([[operation, text], ...graphs]),
        [],
      );
    case "direct": {
      // The media type implies UTF-8, but Blazegraph reads Latin-1 unless it is told. ASCII is the same in both.
      const charset = (encoded?.isAscii ?? !/[^\0-\x7f]/.test(text)) ? "" : "; charset=utf-8";
      return post(`application/sparql-${operation}${charset}`, encoded?.bytes ?? text, graphs);
    }
  }
}

/** The URL as it goes on the wire, which is also how it is signed. Our parameters replace any of the same name. */
export function withParameters(base: string, parameters: Pair[]): string {
  if (parameters.length > 0 && !/[?#\s]/.test(base)) return new URL(`${base}?${encodePairs(parameters)}`).href;
  const url = new URL(base);
  const ours = new Set(parameters.map(([name]) => encodeComponent(name)));
  const theirs = url.search.slice(1).split("&");
  const kept = theirs.filter((pair) => !ours.has(pair.split("=", 1)[0] ?? ""));
  url.search = [...kept, encodePairs(parameters)].filter(Boolean).join("&");
  url.hash = "";
  return url.href;
}

function encodePairs(pairs: Pair[]): string {
  return pairs.map(([name, value]) => `${encodeComponent(name)}=${encodeComponent(value)}`).join("&");
}

// Laces' own clients disagree on whether escapes are signed, so use none where RFC 3986 §3.4 allows that.
function encodeComponent(text: string): string {
  if (/^[\w.:/-]*$/.test(text)) return text;
  return encodeURIComponent(text).replaceAll("%3A", ":").replaceAll("%2F", "/");
}
