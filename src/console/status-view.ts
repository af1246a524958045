import { read } from "./api.ts";
import { badge, element } from "./dom.ts";
import { table } from "./table.ts";
import { count } from "./units.ts";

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

export async function statusView(): Promise<HTMLElement> {
  const { upstreams, warnings } = await read<{ upstreams: Upstream[]; warnings: string[] }>("status");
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

  const bar = element("div", { className: "bar" }, element("strong", {}, count(upstreams.length, "upstream")));
  const notices = warnings.map((warning) => element("p", { className: "warning" }, warning));
  return element("section", { className: "card result", ariaLabel: "Status" }, bar, ...notices, states);
}
