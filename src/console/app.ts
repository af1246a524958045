import type { Pair } from "../model/plan.ts";
import { atLeast } from "../model/roles.ts";
import { browseView } from "./browse/view.ts";
import { cacheView } from "./cache-view.ts";
import { type Dataset, pathOf, Refusal, read, send, session } from "./common/api.ts";
import { badge, card, element, fill, keepingFocus, note, showCurrent } from "./common/dom.ts";
import { failure } from "./common/failure.ts";
import { currentRoute, linkTo, type Route } from "./common/route.ts";
import { canBrowse } from "./common/values.ts";
import { credentialForm } from "./credential.ts";
import { queriesView } from "./queries-view.ts";
import { sparqlView } from "./sparql-view.ts";
import { statusView } from "./status-view.ts";

interface View {
  name: string;
  title: string;
  isFor(dataset: Dataset): boolean;
  render(dataset: Dataset, route: Route): HTMLElement | Promise<HTMLElement>;
}

const VIEWS: [View, ...View[]] = [
  { name: "queries", title: "Queries", isFor: () => true, render: queriesView },
  { name: "browse", title: "Browse", isFor: canBrowse, render: browseView },
  { name: "sparql", title: "SPARQL", isFor: ({ role }) => atLeast(role, "viewer"), render: sparqlView },
  { name: "cache", title: "Cache", isFor: ({ role }) => role === "manager", render: cacheView },
  { name: "status", title: "Status", isFor: ({ role }) => role === "manager", render: statusView },
];

const main = document.getElementById("view") as HTMLElement;
const navigation = document.getElementById("navigation") as HTMLElement;

/** Their queries are asked for when they are first shown. */
let datasets: Dataset[] = [];
let renders = 0;

/** Throws if the gateway refuses the credential, and then nothing changes. */
async function useCredential(credential: string): Promise<void> {
  try {
    ({ datasets } = await read<{ datasets: Dataset[] }>("datasets", credential));
  } catch (error) {
    const needsCredential = credential === "" && error instanceof Refusal && error.problem.status === 401;
    if (!needsCredential) throw error;
    datasets = [];
  }
  session.credential = credential;
  await render();
}

async function render(): Promise<void> {
  const turn = ++renders;
  const route = currentRoute();
  const dataset = datasets.find(({ name }) => name === route.dataset) ?? datasets[0];
  if (!dataset) {
    const advice = session.credential ? "This key has no grant on a dataset." : "Enter an API key or a token above.";
    fill(navigation);
    fill(main, card(element("h2", {}, "No datasets"), note(advice)));
    return;
  }

  const problem = await loadQueries(dataset).catch(failure);
  const views = problem ? [VIEWS[0]] : VIEWS.filter(({ isFor }) => isFor(dataset));
  const view =
    views.find(({ name }) => name === route.view) ?? (dataset.queries?.length ? undefined : views[1]) ?? VIEWS[0];
  // The values of a link are for its own dataset and view, which may need a credential that is yet to come.
  const isMeant = dataset.name === route.dataset && view.name === route.view;
  const content = problem ?? (await draw(view, dataset, isMeant ? route : {}).catch(failure));
  if (turn !== renders) return;

  keepingFocus(() => {
    fill(navigation, datasetPicker(dataset, view), tabs(dataset, views, view));
    fill(main, content);
  });
  // A link that was followed is gone, so the keyboard goes on from the new page's title.
  if (turn > 1 && document.activeElement === document.body) main.querySelector<HTMLElement>(".title h2")?.focus();
  showCurrent(main.querySelector("aside nav"));
  document.title = `${view.title} · ${dataset.name} · laces-gateway`;
}

async function draw(view: View, dataset: Dataset, route: Route): Promise<HTMLElement> {
  return view.render(dataset, route);
}

async function loadQueries(dataset: Dataset): Promise<undefined> {
  const path = pathOf("datasets", dataset.name, "queries");
  const parameters: Pair[] = [["with-details", "true"]];
  dataset.queries ??= (await (await send({ method: "GET", path, parameters })).json()).queries;
}

function datasetPicker(current: Dataset, view: View): HTMLElement {
  const options = datasets.map(({ name }) => element("option", { value: name, selected: name === current.name }, name));
  const select = element("select", { id: "dataset" }, ...options);
  select.onchange = () => location.assign(linkTo([select.value, view.name]));
  const label = element("label", { htmlFor: select.id }, "Dataset");
  return element("div", { className: "row" }, label, select, badge(current.role));
}

function tabs(dataset: Dataset, views: View[], current: View): HTMLElement {
  const links = views.map(({ name, title }) => {
    const ariaCurrent = name === current.name ? "page" : null;
    return element("a", { id: `view-${name}`, href: linkTo([dataset.name, name]), ariaCurrent }, title);
  });
  return element("nav", { className: "tabs", ariaLabel: "Views" }, ...links);
}

addEventListener("hashchange", render);
await useCredential("").catch((error) => fill(main, failure(error)));
document.getElementById("credential")?.append(credentialForm(useCredential));
