import type { Page } from "../../model/plan.ts";
import { badParameter, excerpt } from "../../model/problem.ts";
import type { Arguments, Paging, Position, StoredQuery, Template } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import type { Slice } from "../../sparql/write/select.ts";
import { ALL_PAGES, isReserved, SEND_AGAIN } from "./controls.ts";
import { writer } from "./fill.ts";

/** `Link` holds two of them, and API Gateway allows 10 kB for all headers together. */
const LONGEST_SEARCH = 4_000;

/** With `all-pages`, an answer keeps the shape of a page. */
const EVERYTHING: Page = { size: Number.MAX_SAFE_INTEGER, next: "" };

/** The page that was asked for, within a query's own slice. It takes one more, which tells whether a next page exists. */
export function sliceOfPage(paging: Paging, values: Arguments, own: Slice): Required<Slice> {
  const { number, size } = askedPage(paging, values);
  const skipped = (number - 1) * size;
  const limit = Math.max(0, Math.min(size + 1, (own.limit ?? Infinity) - skipped));
  return { limit, offset: limit === 0 ? 0 : (own.offset ?? 0) + skipped };
}

export function wantsAllPages(given: Arguments): boolean {
  if (given.get(ALL_PAGES)?.[0] !== "true") return false;
  const rival = ["page", "pageSize"].find((name) => given.has(name));
  if (rival) throw badParameter(rival, `"${rival}" does not go with "${ALL_PAGES}". Leave out one of them.`);
  return true;
}

export function templateOfPage(template: Template, paging: Paging, values: Arguments): Template {
  const own = { limit: count(paging.limit, values), offset: count(paging.offset, values) };
  const { limit, offset } = sliceOfPage(paging, values, own);
  const write = writer(template.at(-1) as Token);
  return withSlice(template, {
    ...paging,
    limit: write("number", String(limit)),
    offset: offset > 0 ? write("number", String(offset)) : undefined,
  });
}

/** The query as it was written, which gives all of its pages at once. */
export function withoutPaging({ paging, ...query }: StoredQuery): StoredQuery {
  return paging ? { ...query, template: withSlice(query.template, paging) } : query;
}

/** The page's size and its neighbours. Their URLs repeat what the caller gave, wherever that was. */
export function pageOf({ paging, pageBy }: StoredQuery, given: Arguments, path: string): Page | undefined {
  if (!paging) return undefined;
  refuseForgotten(given);
  if (wantsAllPages(given)) return EVERYTHING;
  const { number, size } = askedPage(paging, given);
  const search = searchOf(given);
  const stem = search ? `${path}?${search}&page=` : `${path}?page=`;
  const previous = number > 1 ? `${stem}${number - 1}` : undefined;
  return { size, next: `${stem}${number + 1}`, previous, by: pageBy };
}

/** No URL can hold an empty list or a great many values. It then names the parameters that must come with it. */
function searchOf(given: Arguments): string {
  const kept = [...given].filter(([name]) => name !== "page" && name !== SEND_AGAIN);
  const whole = encode(kept);
  if (whole.length <= LONGEST_SEARCH && kept.every(([, values]) => values.length > 0)) return whole;
  const leftOut = kept.map(([name]) => name).filter((name) => !isReserved(name));
  return encode([...kept.filter(([name]) => isReserved(name)), [SEND_AGAIN, leftOut]]);
}

/** Without this, an optional parameter would drop out unnoticed, and the page would belong to another result. */
function refuseForgotten(given: Arguments): void {
  const forgotten = given.get(SEND_AGAIN)?.find((name) => !given.has(name));
  if (forgotten === undefined) return;
  const name = excerpt(forgotten);
  throw badParameter(name, `"${name}" did not fit in this link. POST the parameters to it, as for the first page.`);
}

function encode(values: [name: string, values: string[]][]): string {
  return String(new URLSearchParams(values.flatMap(([name, each]) => each.map((value) => [name, value]))));
}

function withSlice(template: Template, { at, limit, offset }: Paging): Template {
  const clause = (keyword: string, part: Token | Position | undefined): Template =>
    part ? [writer(part)("keyword", keyword), part] : [];
  return template.toSpliced(at, 0, ...clause("LIMIT", limit), ...clause("OFFSET", offset));
}

function askedPage(paging: Paging, values: Arguments): { number: number; size: number } {
  return { number: Number(values.get("page")?.[0] ?? 1), size: Number(values.get("pageSize")?.[0] ?? paging.size) };
}

function count(part: Token | Position | undefined, values: Arguments): number | undefined {
  return part && Number(part.kind === "position" ? values.get(part.parameter)?.[0] : part.text);
}
