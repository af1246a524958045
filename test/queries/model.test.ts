import { afterAll, test } from "vitest";
import { startEngine } from "../support/engine.ts";
import { compareWithModel } from "./model.ts";

const engine = await startEngine();
afterAll(() => engine.stop());

test("labels, sorting, totals and pages of objects agree with a plain model on Oxigraph", async () => {
  await compareWithModel({ url: engine.url, update: (text) => engine.store.update(text) }, 20);
}, 120_000);
