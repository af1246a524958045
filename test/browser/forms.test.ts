import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { createGateway } from "../../src/index.ts";
import { loadManifest, nodePlatform } from "../../src/runtimes/node/index.ts";
import { listen } from "../../src/runtimes/node/server.ts";
import { command } from "../cli/command.ts";
import { startHub } from "../support/hub.ts";
import { reply, startServer } from "../support/server.ts";
import { launchBrowser } from "./browser.ts";

const van = (id, name, seats, built, seen, electric, depot) => `
  <urn:${id}> <http://www.w3.org/2000/01/rdf-schema#label> "${id}" ; <urn:name> "${name}" ; <urn:seats> ${seats} ;
    <urn:built> "${built}"^^<http://www.w3.org/2001/XMLSchema#date> ; <urn:electric> ${electric} ; <urn:depot> "${depot}" ;
    <urn:seen> "${seen}"^^<http://www.w3.org/2001/XMLSchema#dateTime> .`;

/** Each van after the first differs from it in one field. */
const MATCH = ["Coë & co", 3, "2020-02-29", "2026-03-01T09:30:00", true, "Harbour"];
const OTHER = ["Other", 4, "2021-01-01", "2026-03-01T09:31:00", false, "Market"];
const VANS =
  van("match", ...MATCH) + OTHER.map((value, index) => van(`v${index}`, ...MATCH.with(index, value))).join("");

const QUERY = `#+ enumerate: { depot: [Harbour, Market] }
SELECT ?id {
  ?van rdfs:label ?id ; <urn:name> ?__name ; <urn:seats> ?__seats_integer ; <urn:built> ?__built_xsd_date ;
    <urn:seen> ?__seen_xsd_dateTime ; <urn:electric> ?__electric_boolean ; <urn:depot> ?__depot .
} ORDER BY ?id`;

const form = (action) => `<!doctype html><meta charset="utf-8"><form action="${action}">
  <input name="name"> <input name="seats" type="number"> <input name="built" type="date">
  <input name="seen" type="datetime-local"> <input name="electric" type="checkbox">
  <select name="depot"><option value="">Any<option>Harbour<option>Market</select>
  <button>GET</button> <button formmethod="post">POST</button>
  <button formmethod="post" formenctype="multipart/form-data">multipart</button>
</form>`;

const hub = await startHub({ publications: { "acme/fleet/vans": VANS } });
const site = await startServer((_, response) => reply(response, form(action), { type: "text/html" }));

const cwd = await mkdtemp(join(tmpdir(), "laces-gateway-"));
const config = join(cwd, "gateway.yaml");
await command(["init", `${hub.url}/acme/fleet/vans/sparql`], { cwd });
writeFileSync(config, readFileSync(config, "utf8").replace("http://localhost:5173", site.url));
writeFileSync(join(cwd, "queries/find.rq"), QUERY);
const platform = nodePlatform({ config, env: { LACES_TOKEN: hub.secret }, log() {} });
const gateway = createGateway({ manifest: await loadManifest(config), platform });
const server = await listen(gateway.fetch, { port: 0, host: "127.0.0.1" });
const action = `${server.url}/datasets/vans/queries/find`;

const browser = await launchBrowser();
afterAll(async () => {
  await browser.close();
  await Promise.all([server.close(), site.stop(), hub.stop()]);
  rmSync(cwd, { recursive: true });
});

async function submit(page, way) {
  if (way === "FormData") {
    return page.evaluate(async () => {
      const [form] = document.forms;
      return (await fetch(form.action, { method: "POST", body: new FormData(form) })).json();
    });
  }
  await page.getByRole("button", { name: way, exact: true }).click();
  await page.waitForURL(`${action}*`);
  return JSON.parse(await page.locator("pre").textContent());
}

test.each(["GET", "POST", "multipart", "FormData"])("a plain form, sent as %s, gives the right rows", async (way) => {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  async function ids({ electric, depot, ...fields }) {
    await page.goto(site.url);
    for (const [name, value] of Object.entries(fields)) await page.fill(`[name=${name}]`, value);
    if (electric) await page.check("[name=electric]");
    if (depot) await page.selectOption("[name=depot]", depot);
    const answer = await submit(page, way);
    return answer.rows?.map(({ id }) => id) ?? answer;
  }

  const all = {
    name: "Coë & co",
    seats: "3",
    built: "2020-02-29",
    seen: "2026-03-01T09:30",
    electric: true,
    depot: "Harbour",
  };
  expect(await ids(all)).toEqual(["match"]);
  expect(await ids({ seats: "4" })).toEqual(["v1"]);
  expect(await ids({})).toEqual(["match", "v0", "v1", "v2", "v3", "v4", "v5"]);
});
