import type { Form } from "../model/plan.ts";
import { type Call, session, urlOf } from "./api.ts";
import { button, element, fill, note } from "./dom.ts";

/** Buttons that copy a call as code and show it in `remarks`. The code names a variable in the place of the key. */
export function snippetControls(call: Call, form: Form, remarks: HTMLElement): HTMLElement[] {
  async function copy(code: string): Promise<void> {
    const shown = element("pre", { tabIndex: 0 }, code);
    try {
      await navigator.clipboard.writeText(code);
      fill(remarks, note("Copied."), shown);
    } catch {
      // Pages on plain HTTP have no clipboard, unless they are on loopback.
      fill(remarks, note("Select this and copy it."), shown);
    }
  }

  return [button("Copy as fetch", () => copy(asFetch(call, form))), button("Copy as curl", () => copy(asCurl(call)))];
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
