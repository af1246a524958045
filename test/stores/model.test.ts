import { onTestFinished, test } from "vitest";
import { compareWithModel } from "../queries/model.ts";
import { startVirtuoso, VIRTUOSOS } from "../support/virtuoso.ts";

test.each(VIRTUOSOS)(
  "labels, sorting, totals and pages of objects agree with a plain model on Virtuoso $version",
  async ({ program }) => {
    const virtuoso = await startVirtuoso({ program });
    onTestFinished(() => virtuoso.stop());
    await compareWithModel(virtuoso, 20);
  },
  600_000,
);
