import type { WatchStatus } from "../gateway/watches/status.ts";
import { read } from "./common/api.ts";
import { badge, element } from "./common/dom.ts";
import { type Column, table } from "./common/table.ts";
import { count, duration } from "./common/units.ts";

const TONES = {
  none: "plain",
  ok: "good",
  expiring: "warn",
  expired: "bad",
  refused: "bad",
  unavailable: "bad",
} as const;

interface Upstream {
  name: string;
  kind: string;
  reachable: boolean;
  credential: keyof typeof TONES;
  expires?: string;
  problem?: { code: string; detail: string };
}

interface Status {
  upstreams: Upstream[];
  warnings: string[];
  watches?: WatchStatus[];
  counts: Record<keyof typeof COUNTS, number> & { since: string };
}

const COUNTS = {
  requests: "Requests",
  hits: "Cache hits",
  upstreamCalls: "Upstream calls",
  retries: "Retries",
  waits: "Waits for a turn",
  openBreakers: "Open breakers",
};

export async function statusView(): Promise<HTMLElement> {
  const status = await read<Status>("status");
  const { watches = [], counts } = status;
  return element(
    "div",
    { className: "stack" },
    upstreamCard(status),
    watches.length > 0 && watchCard(watches),
    countCard(counts),
  );
}

function upstreamCard({ upstreams, warnings }: Status): HTMLElement {
  const states = table<Upstream>(
    [
      { title: "Upstream", value: ({ name }) => name },
      { title: "Kind", value: ({ kind }) => kind },
      {
        title: "State",
        value: ({ reachable }) => reachable,
        show: ({ reachable }) => (reachable ? badge("reachable", "good") : badge("unreachable", "bad")),
      },
      {
        title: "Credential",
        value: ({ credential }) => credential,
        show: ({ credential }) => badge(credential, TONES[credential]),
      },
      { title: "Expires", value: ({ expires }) => expires?.slice(0, 10) },
      { title: "Problem", value: ({ problem }) => problem?.detail },
    ],
    upstreams,
  );

  const notices = warnings.map((warning) => element("p", { className: "warning" }, warning));
  return panel(count(upstreams.length, "upstream"), ...notices, states);
}

function watchCard(watches: WatchStatus[]): HTMLElement {
  const columns: Column<WatchStatus>[] = [
    { title: "Watch", value: ({ name }) => name },
    { title: "Last look", value: ({ lastLook }) => lastLook, show: ({ lastLook }) => ago(lastLook) },
    { title: "Last change", value: ({ lastChange }) => lastChange, show: ({ lastChange }) => ago(lastChange) },
    { title: "Problem", value: ({ problem }) => problem?.detail },
  ];
  return panel(count(watches.length, "watch", "watches"), table(columns, watches));
}

function countCard(counts: Status["counts"]): HTMLElement {
  const tiles = Object.entries(COUNTS).map(([name, title]) =>
    element(
      "div",
      {},
      element("dt", {}, title),
      element("dd", {}, counts[name as keyof typeof COUNTS].toLocaleString("en")),
    ),
  );
  return panel(`This instance, which started ${ago(counts.since)}`, element("dl", { className: "counts" }, ...tiles));
}

function panel(title: string, ...content: HTMLElement[]): HTMLElement {
  const bar = element("div", { className: "bar" }, element("h2", {}, title));
  return element("section", { className: "card result", ariaLabel: title }, bar, ...content);
}

function ago(time: string | null): string {
  return time ? `${duration(Math.max(0, Date.now() - Date.parse(time)) / 1000)} ago` : "not yet";
}
