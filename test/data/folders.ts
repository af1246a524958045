// Two public folders of queries, served where they lie.
import { readdirSync } from "node:fs";
import { dataPath } from "../support/data.ts";

/** A config for one of them. `ignore` lists the files that are templates for another tool, and no SPARQL. */
export function folderConfig(name, url, { ignore, ...dataset }) {
  const queries = { folder: dataPath("folders", name), ignore, vendorSyntax: true };
  return {
    upstreams: { store: { kind: "sparql", url, retries: 0, timeout: "10s" } },
    datasets: { d: { upstream: "store", queries, ...dataset } },
    callers: { anyone: { anonymous: true, grants: { d: "guest" } } },
  };
}

export function namesIn(name, ignore) {
  const files = readdirSync(dataPath("folders", name)).filter((file) => /\.(rq|sparql)$/.test(file));
  return files.filter((file) => !ignore.includes(file)).map((file) => file.replace(/\.\w+$/, ""));
}
