import { badParameter, excerpt, Problem } from "../../model/problem.ts";
import { parseMediaType } from "../../results/common/media-type.ts";
import { refuseTooMany } from "./pairs.ts";

export const MULTIPART = "multipart/form-data";

/** The fields of a `FormData` body (RFC 7578), as a URL-encoded form. */
export async function asUrlEncoded(body: string, { headers }: Request): Promise<string> {
  const type = headers.get("content-type") ?? "";
  const boundary = parseMediaType(type).parameters.get("boundary");
  if (!boundary) {
    throw new Problem("bad-request", "The Content-Type has no boundary. With FormData, let fetch set that header.");
  }
  // Before the first part and after the last, there is a piece that is no part.
  refuseTooMany(body.split(new RegExp(`--${boundary.replace(/\W/g, "\\$&")}`, "i")).length - 2);
  const fields = await new Response(body, { headers: { "content-type": type } }).formData().catch(() => {
    throw new Problem("bad-request", `The body is not valid ${MULTIPART}.`);
  });

  const form = new URLSearchParams();
  for (const [name, value] of fields) {
    if (typeof value === "string") form.append(name, value);
    // A file field in which nothing was chosen is sent as an empty file.
    else if (value.size > 0)
      throw badParameter(excerpt(name), `"${excerpt(name)}" is a file. Send its text as a field.`);
  }
  return String(form);
}
