import { type Dataset, sparqlCall, withParameters } from "./common/api.ts";
import { type Child, card, element, form, note } from "./common/dom.ts";
import { linkTo, type Route, remember } from "./common/route.ts";
import { namingFor } from "./common/values.ts";
import { completionsFor } from "./completions.ts";
import { versionFields } from "./fields.ts";
import { resultPanel } from "./results/panel.ts";

const FIRST_QUERY = "SELECT ?subject ?property ?value WHERE {\n  ?subject ?property ?value\n}\nLIMIT 100";

/** What was typed for each dataset, until the page is left. */
const drafts = new Map<string, string>();

/** A link fills in the editor, and leaves running its text to whoever opens it. */
export async function sparqlView(dataset: Dataset, { values }: Route): Promise<HTMLElement> {
  const [{ createEditor }] = await Promise.all([import("./editor.js"), editorStyles()]);
  const frame = element("div", { className: "editor" });
  const fields = versionFields(dataset, ["version"], values);
  const result = resultPanel({ refused: ({ line, column = 1 }) => line && editor.pointAt(line, column) });
  const editor = createEditor(frame, {
    text: values?.get("query") ?? drafts.get(dataset.name) ?? FIRST_QUERY,
    prefixes: dataset.prefixes,
    changed: (text) => drafts.set(dataset.name, text),
    complete: completionsFor(dataset),
    run,
  });

  function run(): void {
    const [form, text] = [editor.form(), editor.text()];
    const parameters = fields.flatMap((field) => field.pairs());
    const call = sparqlCall(dataset, text, parameters, form === "update" ? "update" : "query");
    const format = form === "select" || form === "ask" ? "rows" : undefined;
    remember(linkTo([dataset.name, "sparql"], [...parameters, ["query", text]]));
    result.run({
      call: withParameters(call, { format }),
      form,
      name: dataset.name,
      naming: namingFor(dataset, parameters),
    });
  }

  const submit = element("button", { className: "primary" }, "Run");
  const keys = element("small", {}, "Ctrl+Enter runs it, and Ctrl+Space completes a name.");
  const controls = element("div", { className: "fields" }, ...fields.map(({ root }) => root), submit, keys);
  const heading = element(
    "div",
    { className: "row heading" },
    element("h2", {}, `SPARQL on ${dataset.name}`),
    vocabulary(dataset),
  );
  return element("div", { className: "stack" }, card(heading, form("stack", run, frame, controls)), result.root);
}

function vocabulary({ prefixes, graphs }: Dataset): HTMLElement {
  const terms = (texts: string[]): Child[] => texts.flatMap((text) => [element("code", {}, text), " "]);
  const declared = [...new Set([...Object.keys(prefixes), "rdfs", "skos"])].map((prefix) => `${prefix}:`);
  const aliases = graphs.length > 0 ? [" Graphs: ", ...terms(graphs.map((alias) => `<${alias}>`))] : [];
  return note(...terms(declared), "and other common prefixes need no declaration.", ...aliases);
}

async function editorStyles(): Promise<void> {
  if (document.getElementById("editor-styles")) return;
  const href = new URL("editor.css", import.meta.url).href;
  const link = element("link", { id: "editor-styles", rel: "stylesheet", href });
  await new Promise((settled) => document.head.append(Object.assign(link, { onload: settled, onerror: settled })));
}
