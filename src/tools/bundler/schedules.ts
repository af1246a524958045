// What a project's watches need of its deployment.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { SCHEDULE_PERIOD } from "../../gateway/watches/schedule.ts";
import type { Manifest } from "../../model/manifest.ts";
import type { Target } from "./compile.ts";

/** The files that `init` writes, and what a project from before watches lacks in them. */
const SCHEDULES: Record<Target, { file: string; sign: RegExp; remedy: string }> = {
  workers: {
    file: "wrangler.toml",
    sign: /^[^#\n]*\bcrons\s*=\s*\[\s*["']/m,
    remedy: 'Add a section [triggers] with crons = ["* * * * *"].',
  },
  lambda: {
    file: "infra/stack.ts",
    sign: /schedule/i,
    remedy: "Take the one in node_modules/laces-gateway/infra.",
  },
};

export function checkIntervals({ watches = [] }: Manifest): void {
  const hasty = watches.find(({ every }) => every < SCHEDULE_PERIOD);
  if (!hasty) return;
  throw new Error(
    `watches.${hasty.name}.every is under 1m, and no schedule calls a function more often. Write 1m or more.`,
  );
}

/** `folder` holds the config. A file that is not there may be elsewhere, so nothing is said of it. */
export async function scheduleWarning(
  { watches }: Manifest,
  target: Target,
  folder: string,
): Promise<string | undefined> {
  const { file, sign, remedy } = SCHEDULES[target];
  const text = watches && (await readFile(join(folder, file), "utf8").catch(() => undefined));
  return text && !sign.test(text) ? `${file} has no schedule, so the watches would never look. ${remedy}` : undefined;
}
