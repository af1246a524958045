import type { Role } from "../model/manifest.ts";
import { atLeast } from "../model/roles.ts";
import { type Dataset, Refusal, read, session } from "./api.ts";
import { cacheView } from "./cache-view.ts";
import { credentialForm } from "./credential.ts";
import { badge, card, element, fill, note } from "./dom.ts";
import { failure } from "./failure.ts";
import { queriesView } from "./queries-view.ts";
import { currentRoute, linkTo, type Route } from "./route.ts";
import { sparqlView } from "./sparql-view.ts";
import { statusView } from "./status-view.ts";

interface View {
  name: string;
  title: string;
  role: Role;
  render(dataset: Dataset, route: Route): Promise<HTMLElement>;
}

const VIEWS: [View, ...View[]] = [
  { name: "queries", title: "Queries", role: "guest", render: queriesView },
  { name: "sparql", title: "SPARQL", role: "viewer", render: sparqlView },
  { name: "cache", title: "Cache", role: "manager", render: cacheView },
  { name: "status", title: "Status", role: "manager", render: statusView },
];

const main = document.getElementById("view") as HTMLElement;
const navigation = document.getElementById("navigation") as HTMLElement;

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

  const views = VIEWS.filter(({ role }) => atLeast(dataset.role, role));
  const view = views.find(({ name }) => name === route.view) ?? VIEWS[0];
  const content = await view.render(dataset, route).catch(failure);
  if (turn !== renders) return;

  // Everything is drawn anew, so whoever uses a keyboard is put back where they were.
  const focused = document.activeElement?.id;
  fill(navigation, datasetPicker(dataset, view), tabs(dataset, views, view));
  fill(main, content);
  if (focused) document.getElementById(focused)?.focus();
  document.title = `${view.title} · ${dataset.name} · laces-gateway`;
}

function datasetPicker(current: Dataset, view: View): HTMLElement {
  const options = datasets.map(({ name }) => element("option", { value: name, selected: name === current.name }, name));
  const select = element("select", { id: "dataset" }, ...options);
  select.onchange = () => location.assign(linkTo(select.value, view.name));
  const label = element("label", { htmlFor: select.id }, "Dataset");
  return element("div", { className: "row" }, label, select, badge(current.role));
}

function tabs(dataset: Dataset, views: View[], current: View): HTMLElement {
  const links = views.map(({ name, title }) => {
    const ariaCurrent = name === current.name ? "page" : null;
    return element("a", { id: `view-${name}`, href: linkTo(dataset.name, name), ariaCurrent }, title);
  });
  return element("nav", { className: "tabs", ariaLabel: "Views" }, ...links);
}

addEventListener("hashchange", render);
await useCredential("").catch((error) => fill(main, failure(error)));
document.getElementById("credential")?.append(credentialForm(useCredential));
