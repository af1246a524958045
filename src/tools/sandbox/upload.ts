import { GRAPH_TYPES } from "../../gateway/engine/protocol.ts";
import { Problem } from "../../model/problem.ts";
import type { RdfDocument } from "./publications.ts";

interface Upload {
  name: string;
  versionLabel?: string;
  content: RdfDocument;
}

/** Reads the multipart body that publishes: JSON in `metadata`, and RDF in `content`. */
export async function readUpload(request: Request): Promise<Upload> {
  const form = await request.formData().catch(() => undefined);
  const metadata = form?.get("metadata");
  const content = form?.get("content");
  if (!metadata || content === undefined || content === null) {
    throw new Problem("bad-request", "Send multipart/form-data with the parts metadata and content.");
  }

  const { name, versionLabel } = (await new Response(metadata).json().catch(() => undefined)) ?? {};
  if (!isName(name) || !(versionLabel === undefined || isName(versionLabel))) {
    throw new Problem("bad-request", 'metadata must be JSON with a "name" and perhaps a "versionLabel", without "/".');
  }

  const declared = typeof content === "string" ? "" : content.type;
  const mediaType = GRAPH_TYPES.find((type) => declared.startsWith(type)) ?? "text/turtle";
  return { name, versionLabel, content: { text: await new Response(content).text(), mediaType } };
}

function isName(value: unknown): value is string {
  return typeof value === "string" && !value.includes("/");
}
