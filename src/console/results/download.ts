import type { Format } from "../../model/plan.ts";
import { FORMATS, givesGraph } from "../../results/common/formats.ts";
import { parameterOf, send, withParameters } from "../common/api.ts";
import { button, element, fill } from "../common/dom.ts";
import { failure } from "../common/failure.ts";
import type { Run } from "./run.ts";

interface Choice {
  format: Format;
  title: string;
}

const FOR_CHANGES: Choice[] = [
  { format: "csv", title: "CSV" },
  { format: "xlsx", title: "Excel" },
  { format: "rows", title: "JSON rows" },
];

const FOR_TABLES: Choice[] = [
  ...FOR_CHANGES,
  { format: "tsv", title: "TSV" },
  { format: "json", title: "W3C JSON" },
  { format: "xml", title: "W3C XML" },
];

const FOR_GRAPHS: Choice[] = [
  { format: "turtle", title: "Turtle" },
  { format: "jsonld", title: "JSON-LD" },
  { format: "ntriples", title: "N-Triples" },
  { format: "rdfxml", title: "RDF/XML" },
];

/** A link cannot carry the credential, so the file is fetched and then saved. Remarks go into `remarks`. */
export function downloadControl({ call, form, name, pageSize }: Run, remarks: HTMLElement): HTMLElement {
  const isChanges = parameterOf(call, "changes-since") !== undefined;
  const formats = form !== "update" && givesGraph(form) ? FOR_GRAPHS : isChanges ? FOR_CHANGES : FOR_TABLES;
  const whole = pageSize && !isChanges ? withParameters(call, { page: undefined, "all-pages": "true" }) : call;
  const options = formats.map(({ title }) => element("option", {}, title));
  const select = element("select", { ariaLabel: "Download format" }, ...options);

  async function download(): Promise<void> {
    const chosen = formats[select.selectedIndex];
    if (!chosen) return;
    const response = await send(withParameters(whole, { format: chosen.format, download: "true" }));
    fill(remarks);

    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: `${name.replaceAll("/", "-")}.${FORMATS[chosen.format].extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const start = button("Download", () => download().catch((error) => fill(remarks, failure(error))));
  return element("div", { className: "joined" }, select, start);
}
