import { type Call, type Dataset, pathOf, withParameters } from "./api.ts";
import { type Child, card, element, form, note } from "./dom.ts";
import { versionFields } from "./fields.ts";
import { resultPanel } from "./result.ts";

const FIRST_QUERY = "SELECT ?subject ?property ?value WHERE {\n  ?subject ?property ?value\n}\nLIMIT 100";

/** What was typed for each dataset, until the page is left. */
const drafts = new Map<string, string>();

export async function sparqlView(dataset: Dataset): Promise<HTMLElement> {
  const [{ createEditor }] = await Promise.all([import("./editor.js"), editorStyles()]);
  const frame = element("div", { className: "editor" });
  const fields = versionFields(dataset);
  const result = resultPanel(({ line, column = 1 }) => line && editor.pointAt(line, column));
  const editor = createEditor(frame, {
    text: drafts.get(dataset.name) ?? FIRST_QUERY,
    prefixes: dataset.prefixes,
    changed: (text) => drafts.set(dataset.name, text),
    run,
  });

  function run(): void {
    const form = editor.form();
    const call: Call = {
      method: "POST",
      path: pathOf("datasets", dataset.name, "sparql"),
      parameters: fields.flatMap((field) => field.pairs()),
      body: { type: `application/sparql-${form === "update" ? "update" : "query"}`, text: editor.text() },
    };
    const isTable = form === "select" || form === "ask";
    result.run({ call: isTable ? withParameters(call, { format: "rows" }) : call, form, name: dataset.name });
  }

  const submit = element("button", { className: "primary" }, "Run");
  const controls = element("div", { className: "row" }, submit, element("small", {}, "or Ctrl+Enter"));
  const inputs = fields.length > 0 && element("div", { className: "fields" }, ...fields.map(({ root }) => root));
  const heading = element("h2", {}, `SPARQL on ${dataset.name}`);
  return element(
    "div",
    { className: "stack" },
    card(heading, vocabulary(dataset), form("stack", run, frame, inputs, controls)),
    result.root,
  );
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
