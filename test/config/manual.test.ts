import { expect, test } from "vitest";
import { parse } from "yaml";
import { codeBlocks, PAGES } from "../support/manual.ts";
import { faultsOf } from "./project.ts";

// What an example that shows only some sections may refer to.
const BASE = {
  upstreams: {
    hub: { kind: "laces", url: "https://hub.laces.tech" },
    warehouse: { kind: "sparql", url: "https://store.example.org/sparql" },
  },
  datasets: {
    signs: { upstream: "hub", publication: "acme/roads/signs", queries: "queries/signs" },
    stock: { upstream: "warehouse", queries: "queries/stock" },
  },
};

function completed(text) {
  const example = parse(
    text.replace(/sha256:(?:[0-9a-f]*…|<[^>]*>)/g, (_, at) => `sha256:${`${at}`.padStart(64, "a")}`),
  );
  if (example.upstreams && example.datasets) return example;
  const upstreams = { ...BASE.upstreams, ...example.upstreams };
  return { ...example, upstreams, datasets: { ...BASE.datasets, ...example.datasets } };
}

/** Stand-ins for the files that a config names. */
function filesFor({ upstreams, datasets, hooks = {} }) {
  const files = {};
  for (const file of Object.values(upstreams).flatMap((upstream) => upstream.files ?? []))
    files[file.path ?? file] = "";
  for (const { queries } of Object.values(datasets)) if (queries) files[`${queries.folder ?? queries}/.keep`] = "";
  for (const { warm, run, with: pointers = {} } of Object.values(hooks).flatMap(({ actions }) => actions)) {
    const [dataset, ...name] = (warm ?? run ?? "").split("/");
    const pattern = `{ ${Object.keys(pointers)
      .map((parameter) => `?s ?p ?_${parameter} .`)
      .join(" ")} }`;
    if (name.length > 0)
      files[`${datasets[dataset]?.queries}/${name.join("/")}.rq`] = `${run ? "DELETE WHERE" : "ASK"} ${pattern}`;
  }
  return files;
}

test.each(PAGES.flatMap((page) => codeBlocks(page, "yaml")))("the config at $place is valid", async ({ text }) => {
  const config = completed(text);
  expect(await faultsOf(config, filesFor(config))).toEqual([]);
});
