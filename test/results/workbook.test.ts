// What is in a workbook is tested with a reader that is not ours, in test/stores.
import { expect, test } from "vitest";
import { column, startRelay, text } from "./relay.ts";

const relay = await startRelay();

function* emptyRows(count) {
  yield '{"head": {"vars": ["x"]}, "results": {"bindings": [{}';
  for (let left = count - 1; left > 0; left -= 10_000) yield ",{}".repeat(Math.min(left, 10_000));
  yield "]}}";
}

test("a text that no cell holds is refused, and not cut", async () => {
  const withText = (length) => relay("json", column(text("x".repeat(length))), { format: "xlsx" });
  expect((await withText(32_767)).status).toBe(200);
  expect((await withText(32_768)).json).toMatchObject({ status: 406, detail: expect.stringContaining('row 1 of "x"') });
});

test("so are more rows than a sheet holds", async () => {
  const { json } = await relay("json", emptyRows(1_048_576), { format: "xlsx" });
  expect(json).toMatchObject({ status: 406, code: "not-acceptable" });
});

test("equal results make equal files", async () => {
  const etag = async () => (await relay("json", column(text("a")), { format: "xlsx" })).headers.get("etag");
  expect(await etag()).toBe(await etag());
});
