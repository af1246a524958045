import type { Form } from "../../model/plan.ts";
import { type Call, session, urlOf } from "../common/api.ts";
import { copyButton } from "../common/copy.ts";

/** Buttons that copy a call as code and show it in `remarks`. The code names a variable in the place of the key. */
export function snippetControls(call: Call, form: Form, remarks: HTMLElement): HTMLElement[] {
  return [fetchButton(call, form, remarks), copyButton("Copy as curl", () => asCurl(call), remarks)];
}

export function fetchButton(call: Call, form: Form, remarks: HTMLElement): HTMLElement {
  return copyButton("Copy as fetch", () => asFetch(call, form), remarks);
}

function asFetch(call: Call, form: Form): string {
  const { method, body } = call;
  const headers = [];
  if (session.credential) headers.push('Authorization: "Bearer " + gatewayKey');
  if (body) headers.push(`"Content-Type": ${JSON.stringify(body.type)}`);

  const options = [];
  if (method !== "GET") options.push(`method: "${method}"`);
  if (headers.length > 0) options.push(`headers: { ${headers.join(", ")} }`);
  if (body) options.push(`body: ${JSON.stringify(body.text)}`);

  const init = options.length > 0 ? `, {\n  ${options.join(",\n  ")},\n}` : "";
  const request = `const response = await fetch(${JSON.stringify(urlOf(call))}${init});`;
  return form === "update" ? request : `${request}\nconst result = await response.json();`;
}

function asCurl(call: Call): string {
  const parts = [`curl ${shellQuote(urlOf(call))}`];
  if (session.credential) parts.push('-H "Authorization: Bearer $GATEWAY_KEY"');
  // Unlike --data, --data-raw does not take a leading @ for a file's name.
  if (call.body) parts.push(`-H 'Content-Type: ${call.body.type}'`, `--data-raw ${shellQuote(call.body.text)}`);
  return parts.join(" \\\n  ");
}

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
