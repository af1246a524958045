import { expect, test } from "vitest";
import { codeBlocks } from "../support/manual.ts";
import { serveFleet } from "./fleet.ts";

const blocks = (language) => codeBlocks("docs/frontend-answers.md", language).map(({ text }) => text);

const [catalogue, one, claimed] = blocks("sparql");
const [page, object] = blocks("json").map((text) => JSON.parse(text));
const [, path, search] = /8787(.*)(\?.*)'/.exec(blocks("console")[0]);

const fleet = serveFleet("node", { catalogue, one, claimed });
const call = (target) => fleet.json(`/datasets/staff/queries/${target}`, "manager");

test("the examples in docs/frontend-answers.md give what it shows", async () => {
  expect(await fleet.json(path + search)).toEqual(page);
  expect((await call(`catalogue${search}`)).rows).toEqual(page.rows);
  expect(await call("one?id=id:walrus")).toEqual(object);
  expect(await call("claimed")).toMatchObject({ status: 403, code: "forbidden" });
});
