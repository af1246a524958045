// What stands beside the tree: the overview, search results, or one resource.
import { RDF } from "../../sparql/prefixes.ts";
import { type Child, element, note } from "../common/dom.ts";
import { type Column, table } from "../common/table.ts";
import { count } from "../common/units.ts";
import { Iri, iriLink, show } from "../common/values.ts";
import { linksSection, section } from "./section.ts";
import type { Ancestor, Item, Source, Statement } from "./source.ts";
import { pathTo } from "./tree.ts";

interface Counted extends Item {
  instances: number;
  subclasses: number;
}

interface Property extends Item {
  range?: string;
  min?: number;
  max?: number;
  from?: string;
}

const CUT = "There are more than are shown here.";

export function overviewPage(source: Source): Child[] {
  const about = source.dataset.description ?? "Pick a class in the tree or the table, or search for a label.";
  return [heading(source.dataset.name, note(about)), source.has("classes") && classTable(source)];
}

function classTable(source: Source): HTMLElement {
  const step = source.step("classes");
  const counts = (["instances", "subclasses"] as const).map((name) => ({
    title: capital(name),
    value: (row: Counted) => row[name],
  }));
  const content = step.page<Counted>().then(({ rows, hasMore }) => {
    if (rows.length === 0) return note("The data has no classes. Search for a label, or write SPARQL.");
    return element(
      "div",
      {},
      table([nameColumn("Class", source), ...counts], rows.toSorted(byInterest)),
      hasMore && note(CUT),
    );
  });
  return section("What the data is made of", step, content);
}

/** The largest of the data's own classes first, and those of OWL, SHACL and SKOS last. */
function byInterest(one: Counted, other: Counted): number {
  const size = ({ instances, subclasses }: Counted): number => instances + subclasses;
  return Number(isStandard(one.id)) - Number(isStandard(other.id)) || size(other) - size(one);
}

function isStandard(iri: string): boolean {
  return iri.startsWith("http://www.w3.org/");
}

export function searchPage(text: string, source: Source): Child[] {
  return [
    heading(`Search for “${text}”`),
    linksSection("Matches", source.step("search", { text }), source, "No label holds that text."),
  ];
}

/** `located` gets the way from the top of the tree to the resource, or to its class. */
export function resourcePage(id: string, source: Source, located: (path: string[]) => void): Child[] {
  const step = source.step("resource", { id });
  const statements = step.page<Statement>();
  const top = heading(iriLink(id, { prefixes: source.naming.prefixes }), element("code", {}, id));
  statements.then(({ rows }) => locate(id, rows, source, top)).then(located, () => {});
  const facts = statements.then(({ rows, hasMore }) =>
    rows.length > 0
      ? element("div", {}, factList(rows, source), hasMore && note(CUT))
      : note("The dataset says nothing about it."),
  );
  return [
    top,
    section("Properties", step, facts),
    source.has("properties") && memberProperties(id, source),
    source.has("children") && linksSection("Subclasses and narrower concepts", source.step("children", { id }), source),
    source.has("instances") && linksSection("Instances", source.step("instances", { class: id }), source),
  ];
}

/** Gives the page its title and its breadcrumbs. */
async function locate(id: string, statements: Statement[], source: Source, top: HTMLElement): Promise<string[]> {
  const ancestorsOf = async (iri: string): Promise<Ancestor[]> =>
    source.has("ancestors") ? (await source.step("ancestors", { id: iri }).page<Ancestor>()).rows : [];
  const own = await ancestorsOf(id);
  const label = source.labeller.among(statements) ?? own.find((row) => row.id === id)?.label;
  if (label) top.querySelector("h2")?.replaceChildren(label);

  // An instance has no parent, and stands under its class.
  const type = statements.find(
    ({ property, value }) => property === `${RDF}type` && value instanceof Iri && !isStandard(value.text),
  );
  const start = own.some(({ parent }) => parent) || !(type?.value instanceof Iri) ? id : type.value.text;
  const ancestors = start === id ? own : await ancestorsOf(start);
  const path = pathTo(start, ancestors);
  const labels = new Map([[start, type?.valueLabel], ...ancestors.map((row) => [row.id, row.label] as const)]);
  const crumbs = path
    .filter((iri) => iri !== id)
    .map((iri) => element("li", {}, iriLink(iri, source.naming, labels.get(iri))));
  const home = element("li", {}, element("a", { href: source.linkTo([]) }, source.dataset.name));
  top.prepend(element("nav", { className: "crumbs", ariaLabel: "Breadcrumbs" }, element("ol", {}, home, ...crumbs)));
  return path;
}

function factList(statements: Statement[], { naming }: Source): HTMLElement {
  const byProperty = new Map<string, Statement[]>();
  for (const one of statements) byProperty.set(one.property, [...(byProperty.get(one.property) ?? []), one]);
  const described = ({ value, valueLabel }: Statement): HTMLElement =>
    element("dd", {}, value instanceof Iri ? iriLink(value.text, naming, valueLabel) : show(value, naming));
  const groups = Array.from(byProperty, ([property, own]) =>
    element(
      "div",
      {},
      element("dt", {}, iriLink(property, naming, own[0]?.propertyLabel)),
      ...own.filter((one) => !isUnnamed(one)).map(described),
      unnamed(own.filter(isUnnamed).length),
    ),
  );
  return element("dl", { className: "statements" }, ...groups);
}

/** A blank node, such as an OWL restriction, cannot be asked for by name. So only their number is shown. */
function isUnnamed({ value, valueLabel }: Statement): boolean {
  return typeof value === "string" && /^_:b\d+$/.test(value) && !valueLabel;
}

function unnamed(amount: number): Child {
  return amount > 0 && element("dd", {}, element("small", {}, count(amount, "unnamed node")));
}

/** A library often states one rule several times over: in SHACL and in OWL, and again for a subclass. */
function withoutImplied(rules: Property[]): Property[] {
  const implies = (one: Property, other: Property): boolean =>
    (["id", "range", "min", "max"] as const).every((name) => other[name] === undefined || other[name] === one[name]);
  return rules.filter(
    (rule, place) =>
      !rules.some((other, at) => at !== place && implies(other, rule) && (at < place || !implies(rule, other))),
  );
}

function memberProperties(id: string, source: Source): HTMLElement {
  const step = source.step("properties", { class: id });
  const linked = (title: string, name: "range" | "from"): Column<Property> => ({
    title,
    value: (row) => row[name],
    show: (row) => (row[name] ? iriLink(row[name], source.naming) : undefined),
  });
  const bounds = (["min", "max"] as const).map((name) => ({
    title: capital(name),
    value: (row: Property) => row[name],
  }));
  const columns = [nameColumn("Property", source), linked("Range", "range"), ...bounds, linked("From", "from")];
  return section(
    "Properties of its members",
    step,
    step.page<Property>().then(({ rows }) => rows.length > 0 && table(columns, withoutImplied(rows))),
  );
}

function nameColumn(title: string, { naming }: Source): Column<Item> {
  return { title, value: ({ id, label }) => label ?? id, show: ({ id, label }) => iriLink(id, naming, label) };
}

function heading(title: Child, ...below: Child[]): HTMLElement {
  return element("div", { className: "title" }, element("h2", { tabIndex: -1 }, title), ...below);
}

function capital(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
