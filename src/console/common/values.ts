// The values of a result, and how each is shown.
import type { Pair } from "../../model/plan.ts";
import { atLeast } from "../../model/roles.ts";
import type { Dataset } from "./api.ts";
import { type Child, element } from "./dom.ts";
import { shorten } from "./iri.ts";
import { linkTo } from "./route.ts";

export class Iri {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export class Tagged {
  readonly text: string;
  readonly language: string;

  constructor(text: string, language: string) {
    this.text = text;
    this.language = language;
  }
}

/** What is needed to show an IRI. */
export interface Naming {
  prefixes: Record<string, string>;
  /** Absent if the caller cannot browse. */
  linkTo?(iri: string): string;
}

/** `kept` are the choices, such as a version, that hold on the page that a link leads to. */
export function namingFor(dataset: Dataset, kept: Pair[] = []): Naming {
  const link = (iri: string): string => linkTo([dataset.name, "browse"], [["id", iri], ...kept]);
  return { prefixes: dataset.prefixes, linkTo: canBrowse(dataset) ? link : undefined };
}

export function canBrowse({ role, queries }: Dataset): boolean {
  return atLeast(role, "viewer") || queries.some(({ name }) => name === "browse/resource");
}

/** `rows` does not say which strings are IRIs, so those that look like one are taken for it. */
export function withIris(value: unknown): unknown {
  if (typeof value === "string") return /^(?:https?:\/\/|urn:)\S+$/.test(value) ? new Iri(value) : value;
  if (Array.isArray(value)) return value.map(withIris);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, withIris(member)]));
}

/** What a value is sorted and filtered by. */
export function textOf(value: unknown): string {
  if (value instanceof Iri || value instanceof Tagged) return value.text;
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? Object.values(value).map(textOf).join(" ") : String(value);
}

export function show(value: unknown, naming: Naming): Child {
  if (value instanceof Iri) return iriLink(value.text, naming);
  if (value instanceof Tagged) {
    const tag = element("span", { className: "tag" }, value.language);
    return element("span", { className: "tagged" }, element("span", { lang: value.language }, value.text), " ", tag);
  }
  if (typeof value !== "object" || value === null) return textOf(value);
  if (Array.isArray(value)) return element("ul", {}, ...value.map((item) => element("li", {}, show(item, naming))));
  const members = Object.entries(value).filter(([, member]) => textOf(member) !== "");
  const pair = ([name, member]: [string, unknown]): Child =>
    element("div", {}, element("dt", {}, name), element("dd", {}, show(member, naming)));
  return element("dl", {}, ...members.map(pair));
}

/** A link leads to the console's own page about the IRI, and never to the IRI, which could be anything. */
export function iriLink(iri: string, { prefixes, linkTo }: Naming, label?: string | null): Child {
  const text = label || shorten(iri, prefixes);
  if (!linkTo && text === iri) return iri;
  const properties = { className: label ? "" : "iri", title: iri };
  const node = linkTo ? element("a", { ...properties, href: linkTo(iri) }, text) : element("span", properties, text);
  // An open row shows it in full.
  if (!label && text !== iri) node.dataset.whole = iri;
  return node;
}
