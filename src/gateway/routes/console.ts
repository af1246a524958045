import { excerpt, Problem } from "../../model/problem.ts";
import type { Reply, RequestContext } from "../http/context.ts";

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

/** Stands in the page for the way from its own URL to the gateway's root. */
const ROOT = "{{root}}";

/** The console's page, for the name "", or one of its files. */
export async function consoleFile({ hono, request }: RequestContext): Promise<Reply> {
  const name = hono.req.param("name") ?? "";
  const { assets } = await import("#console-assets");
  const asset = assets.get(name);
  if (!asset) throw new Problem("not-found", `The console has no file "${excerpt(name)}".`);

  const headers = {
    "content-type": asset.contentType,
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cache-control": "no-cache",
    etag: asset.etag,
  };
  if (request.headers.get("if-none-match")?.includes(asset.etag)) return { status: 304, headers, body: null };
  return { status: 200, headers, body: name === "" ? asset.text.split(ROOT).join(wayToRoot(request)) : asset.text };
}

/** Mounted at `/data`, the page has that URL, against which a relative `console/app.js` would lose the prefix. */
function wayToRoot(request: Request): string {
  const lastSegment = new URL(request.url).pathname.split("/").at(-1);
  return lastSegment ? `./${lastSegment.replace(/["&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}/` : "./";
}
