import { expect, test } from "vitest";
import { column, PIECE, startRelay, text } from "./relay.ts";

// On Node, gzip changes its level after the first megabyte of an answer.

const relay = await startRelay();

const VALUES = Array.from({ length: 12_000 }, (_, index) => `row ${index} ${"ë".repeat(80)}`);
const WHOLE = Buffer.from(column(...VALUES.map((value) => text(value))));
const piecesOf = (bytes) =>
  Array.from({ length: Math.ceil(bytes.length / PIECE) }, (_, n) => bytes.subarray(n * PIECE, (n + 1) * PIECE));

test("large answers that are made at the same time each come out whole", async () => {
  const answers = await Promise.all([1, 2, 3].map(() => relay("json", piecesOf(WHOLE))));
  const expected = JSON.stringify({ columns: ["x"], rows: VALUES.map((x) => ({ x })) });
  expect(answers.map((answer) => answer.text === expected)).toEqual([true, true, true]);
});

test("one that breaks off is refused, after whichever piece", async () => {
  const pieces = piecesOf(WHOLE);
  for (let count = 1; count < pieces.length; count++) {
    expect((await relay("json", pieces.slice(0, count))).status).toBe(502);
  }
});
