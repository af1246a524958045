import { LARGEST_PAGE } from "../gateway/planning/controls.ts";
import type { Format } from "../model/plan.ts";
import { FORMATS, givesGraph } from "../results/common/formats.ts";
import { send, withParameters } from "./api.ts";
import { button, element, fill, note } from "./dom.ts";
import { failure } from "./failure.ts";
import type { Run } from "./run.ts";

interface Choice {
  format: Format;
  title: string;
}

const FOR_TABLES: Choice[] = [
  { format: "csv", title: "CSV" },
  { format: "tsv", title: "TSV" },
  { format: "rows", title: "JSON rows" },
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
  const formats = form !== "update" && givesGraph(form) ? FOR_GRAPHS : FOR_TABLES;
  const options = formats.map(({ title }) => element("option", {}, title));
  const select = element("select", { ariaLabel: "Download format" }, ...options);

  async function download(): Promise<void> {
    const chosen = formats[select.selectedIndex];
    if (!chosen) return;
    const parameters = { format: chosen.format, download: "true", ...(pageSize && { pageSize: String(LARGEST_PAGE) }) };
    const response = await send(withParameters(call, parameters));
    const hasMore = response.headers.get("link")?.includes('rel="next"');
    fill(remarks, hasMore && note(`The file holds only the first ${LARGEST_PAGE} rows.`));

    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: `${name.replaceAll("/", "-")}.${FORMATS[chosen.format].extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const start = button("Download", () => download().catch((error) => fill(remarks, failure(error))));
  return element("div", { className: "joined" }, select, start);
}
