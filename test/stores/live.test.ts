import { afterAll, describe, expect, test } from "vitest";
import { confinement, KEPT, storeConfig } from "../cli/confinement.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

describe.each(VIRTUOSOS)("check --live on Virtuoso $version", async ({ program, version }) => {
  const graphs = { "urn:a": "<urn:s> <urn:p> 1 .", "urn:x": "<urn:s> <urn:p> 2 ." };
  const { url, stop } = await startVirtuoso({ program, graphs });
  afterAll(stop);

  test.each(["urn:a", "urn:nothing"])("passes for a dataset that lists %s", async (iri) => {
    expect(await confinement(storeConfig({ url }, [iri]))).toEqual({ code: 0, line: expect.stringMatching(KEPT) });
  });

  test("fails where the URL adds a graph to those of a form, and advises only what is answered", async () => {
    const get = '"queryMethod: get"';
    const advice = version === "7.2.5" ? get : `"queryMethod: direct" or ${get}`;
    const upstream = { url: `${url}?default-graph-uri=urn:x`, timeout: "3s" };
    expect(await confinement(storeConfig(upstream, ["urn:a"]))).toEqual({
      code: 1,
      line: expect.stringContaining(`holds triples that were not stated. It does with ${advice} in upstreams.store.`),
    });
  });
});
