// The multipart bodies that publish.
import { z } from "zod";
import { GRAPH_TYPES } from "../../gateway/engine/protocol.ts";
import { Problem } from "../../model/problem.ts";
import type { RdfDocument } from "./publications.ts";

const metadataSchema = z.looseObject({
  name: z.string().optional(),
  publicationUri: z.string().optional(),
  versioningMode: z.enum(["NONE", "CUSTOM", "INCREMENTAL", "TIMESTAMP", "DATE_TIME"]).optional(),
  versionLabel: z
    .string()
    .regex(/^[^/]+$/)
    .optional(),
});

export type Metadata = z.output<typeof metadataSchema>;

export async function readForm(request: Request): Promise<FormData> {
  return request.formData().catch(() => {
    throw new Problem("bad-request", "Send multipart/form-data.");
  });
}

export async function metadataIn(form: FormData): Promise<Metadata> {
  const json = await new Response(partOf(form, "metadata")).json().catch(() => undefined);
  const { data, error } = metadataSchema.safeParse(json);
  if (data) return data;
  const [member] = error.issues[0]?.path ?? [];
  throw new Problem("bad-request", member ? `"${String(member)}" is not valid.` : "metadata must be a JSON object.");
}

export async function contentIn(form: FormData): Promise<RdfDocument> {
  const content = partOf(form, "content");
  const declared = typeof content === "string" ? "" : content.type;
  const mediaType = GRAPH_TYPES.find((type) => declared.startsWith(type)) ?? "text/turtle";
  return { text: await new Response(content).text(), mediaType };
}

function partOf(form: FormData, name: string): FormDataEntryValue {
  const part = form.get(name);
  if (part === null) throw new Problem("bad-request", `The part "${name}" is missing.`);
  return part;
}
