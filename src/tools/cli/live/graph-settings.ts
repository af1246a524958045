// Which way of stating graphs a hub honours.
import type { Dataset, GraphsIn, LacesUpstream } from "../../../model/manifest.ts";
import type { Platform } from "../../../model/platform.ts";
import { confine } from "../../../sparql/guard/confine.ts";
import { datasetScope } from "../../../sparql/guard/scope.ts";
import { readTokens } from "../../../sparql/read/tokenise.ts";
import { failureOf, senderTo } from "./ask.ts";
import { leaks } from "./confinement.ts";
import { type Expectation, expectationsOf, hasSolution } from "./expectations.ts";
import { explain, type Finding, failed, ok, warning } from "./finding.ts";

type Setting = Partial<Pick<LacesUpstream, "graphsIn" | "graphBase" | "graphParameterBase">>;

interface Trial {
  dataset: Dataset;
  expectations: Expectation[];
}

type Fault = Pick<Expectation, "fault" | "isMinor">;

const FORMS: GraphsIn[] = ["parameters", "query", "mixed"];
const LIMITS = { querySize: 1_000_000, nesting: 200 };

/** Tries a hub's settings with queries that are written as a caller's would be. */
export class GraphSettings {
  readonly #hub: LacesUpstream;
  readonly #trials: Trial[];
  readonly #platform: Platform;

  /** Each of the datasets' graphs must be known to be readable, so that a refusal can only be of how it is stated. */
  static async prepare(hub: LacesUpstream, datasets: Dataset[], platform: Platform): Promise<GraphSettings> {
    const trials: Trial[] = [];
    for (const dataset of datasets) {
      const { publication = "", graphs = [] } = dataset;
      const others = [...new Set(graphs.map(({ target }) => target))].filter((path) => path !== publication);
      trials.push({ dataset, expectations: await expectationsOf(publication, others, hub, platform) });
    }
    return new GraphSettings(hub, trials, platform);
  }

  private constructor(hub: LacesUpstream, trials: Trial[], platform: Platform) {
    this.#hub = hub;
    this.#trials = trials;
    this.#platform = platform;
  }

  async judge(): Promise<Finding> {
    const { name, graphBase, graphsIn = "parameters" } = this.#hub;
    const found = await this.#faultWith(this.#hub);
    if (!found) return ok(`Graphs start with ${graphBase}, and no row was missed with "${graphsIn}".`);
    const remedy =
      (await this.remedy()) ??
      (await this.remedy({ mayLeak: true })) ??
      `No other way of stating graphs works either. Check upstreams.${name}.graphBase.`;
    return (found.isMinor ? warning : failed)(`With graphs stated as they are now, ${found.fault}. ${remedy}`);
  }

  /** The smallest change with which no row is missed and no graph leaks, as advice. */
  async remedy({ mayLeak = false } = {}): Promise<string | undefined> {
    for (const setting of alternativesTo(this.#hub)) {
      const hub = { ...this.#hub, ...setting };
      const datasets = this.#trials.map(({ dataset }) => dataset);
      if ((await this.#faultWith(hub)) || (!mayLeak && (await leaks(hub, datasets, this.#platform)))) continue;
      const keys = Object.entries(setting).map(([key, value]) => `${key}: ${value}`);
      return `It works with this in upstreams.${hub.name}: { ${keys.join(", ")} }`;
    }
    return undefined;
  }

  async #faultWith(hub: LacesUpstream): Promise<Fault | undefined> {
    const send = senderTo(hub, this.#platform);
    let minor: Fault | undefined;
    for (const { dataset, expectations } of this.#trials) {
      for (const expectation of expectations) {
        const defaultGraphs = expectation.merged ? (dataset.graphs ?? []).map(({ target }) => target) : [];
        const { tokens } = readTokens(hasSolution(expectation.pattern(hub)), {}, LIMITS);
        const statement = confine({ form: "select", tokens }, datasetScope({ ...dataset, defaultGraphs }, hub));
        const answer = await send("select", statement.text, statement).catch(failureOf);
        if ("problem" in answer) {
          const why = answer.status ?? explain(answer.problem);
          return { fault: `a query on "${dataset.name}" is refused (${why})` };
        }
        if (answer.rows.length > 0) continue;
        if (!expectation.isMinor) return expectation;
        minor ??= expectation;
      }
    }
    return minor;
  }
}

/** Each form, with graphs that start with `http` or `https`. A setting holds only what it changes; the fewest come first. */
function alternativesTo(hub: LacesUpstream): Setting[] {
  const schemes = (base: string): string[] => [base, base.replace(/^http(s?):/, (_, s) => (s ? "http:" : "https:"))];
  const settings = schemes(hub.graphBase).flatMap((graphBase) =>
    FORMS.flatMap((graphsIn) => {
      const bases = schemes(hub.graphParameterBase ?? graphBase).slice(0, graphsIn === "query" ? 1 : 2);
      return bases.map((graphParameterBase, index) => ({
        ...(graphsIn !== (hub.graphsIn ?? "parameters") && { graphsIn }),
        ...(graphBase !== hub.graphBase && { graphBase }),
        ...(index > 0 && { graphParameterBase }),
      }));
    }),
  );
  // Another graphBase changes the IRIs in callers' answers, so it is the last resort.
  const cost = (setting: Setting): number => Object.keys(setting).length + (setting.graphBase ? FORMS.length : 0);
  return settings.filter((setting) => cost(setting) > 0).sort((one, other) => cost(one) - cost(other));
}
