// The last stage: a result, as an HTTP answer with its cache headers.

import type { Page, Plan, Result } from "../../model/plan.ts";
import { FORMATS } from "../../results/common/formats.ts";
import { gunzip } from "../../results/common/gunzip.ts";
import { packed } from "../cache/packed.ts";
import { isHit, type Served } from "../cache/served.ts";
import { noContent, type Reply, type RequestContext } from "./context.ts";

type Shown = Pick<Plan, "dataset" | "query" | "lookups" | "output" | "cache">;

/** Browsers and proxies refuse a head that is much longer. The body's `next` is there all the same. */
const LONGEST_LINKS = 8000;

/** The answer for what `execute` gave. */
export function respond(served: Served | undefined, plan: Shown, context: RequestContext): Reply | Promise<Reply> {
  const { request, services, hono } = context;
  if (!served) return noContent();
  const { result, etag, storedAt } = served.entry;
  const { page, download, format } = plan.output;
  const { ttl, browserTtl } = served.policy ?? plan.cache;
  const elapsed = Math.max(0, Date.now() - storedAt);
  const age = Math.floor(elapsed / 1000);
  const headers: Reply["headers"] = {
    etag,
    age: String(age),
    // A browser takes Age off max-age (RFC 9111 §4.2), and `browserTtl` counts from now.
    "cache-control": `private, max-age=${browserTtl > 0 ? age + Math.ceil(browserTtl / 1000) : 0}`,
    "cache-status": cacheStatus(served, Math.floor((ttl - elapsed) / 1000)),
  };
  if (result.warning) headers["x-changes-warning"] = result.warning;
  if (result.maxRows !== undefined) headers["x-sparql-maxrows"] = String(result.maxRows);
  if (result.total !== undefined) headers["x-total-count"] = String(result.total);
  if (plan.lookups?.labels) headers.vary = "Accept-Language";
  const link = page && links(page, result.more);
  if (link && link.length <= LONGEST_LINKS) headers.link = link;
  if (matches(request.headers.get("if-none-match"), etag)) return { status: 304, headers, body: null };

  headers["content-type"] = result.contentType;
  if (download || format === "xlsx") headers["content-disposition"] = attachment(plan);
  if (!takesGzip(request.headers.get("accept-encoding") ?? "")) {
    return { status: 200, headers, body: result.gzip ? gunzip(result.bytes) : result.bytes };
  }
  const sent = isHit(served) && services.platform.packsHits?.(hono.env) ? packed(result) : result;
  return sent instanceof Promise ? sent.then((copy) => asHeld(copy, headers)) : asHeld(sent, headers);
}

function asHeld({ bytes, gzip }: Result, headers: Reply["headers"]): Reply {
  if (gzip) headers["content-encoding"] = "gzip";
  return { status: 200, headers, body: bytes };
}

/** RFC 9211 §2 */
function cacheStatus(served: Served, secondsLeft: number): string {
  const { outcome, stored, collapsed } = served;
  if (isHit(served)) return `laces-gateway; hit; ttl=${secondsLeft}`;
  const forward = outcome === "miss" || outcome === "bypass" ? outcome : "stale";
  const stale = outcome === "stale-if-error" ? `; ttl=${secondsLeft}; detail=stale-if-error` : "";
  return `laces-gateway; fwd=${forward}${stored ? "; stored" : ""}${collapsed ? "; collapsed" : ""}${stale}`;
}

function links({ next, previous }: Page, more: boolean): string {
  return [more && `<${next}>; rel="next"`, previous && `<${previous}>; rel="prev"`].filter(Boolean).join(", ");
}

/** RFC 9110 §13.1.2: the comparison is weak. */
function matches(wanted: string | null, etag: string): boolean {
  return wanted !== null && (wanted === "*" || wanted.includes(etag.slice("W/".length)));
}

/** A name that `filename` cannot hold goes in `filename*` as well (RFC 6266 §4.3, RFC 8187 §3.2). */
function attachment({ query, dataset = "result", output }: Shown): string {
  const name = `${(query ?? dataset).replaceAll("/", "-")}.${FORMATS[output.format].extension}`;
  const plain = name.replace(/[^\w.-]+/g, "-");
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `attachment; filename="${plain}"${plain === name ? "" : `; filename*=UTF-8''${encoded}`}`;
}

function takesGzip(acceptEncoding: string): boolean {
  const [, weight = "1"] = /\bgzip\s*(?:;\s*q=([\d.]+))?/i.exec(acceptEncoding) ?? ["", "0"];
  return Number(weight) > 0;
}
