// What the `#+` header of a query file says.

import { LARGEST_PAGE } from "../../gateway/planning/controls.ts";
import type { CachePolicy } from "../../model/manifest.ts";
import type { Form } from "../../model/plan.ts";
import { ROLES } from "../../model/roles.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { START } from "../../sparql/tokens.ts";
import { cacheSettings } from "../schema/units.ts";
import { Fields, itemsOf, keysOf } from "./header-fields.ts";
import { IGNORED, KEYS, mayRestrict } from "./header-keys.ts";
import type { Entry, Field } from "./header-yaml.ts";
import { placeholderNames } from "./interpolations.ts";
import type { QueryReport } from "./report.ts";

const CACHE_KEYS = ["ttl", "staleWhileRevalidate", "staleIfError", "browserTtl"] as const;

export type Header = Partial<Record<(typeof KEYS)[number], Field>>;

type Settings = Pick<StoredQuery, "summary" | "description" | "tags" | "role" | "methods" | "cache">;

export function readHeader(entry: Entry, tokens: Token[], report: QueryReport): Header {
  const whole = { ...START, key: "#+", entry };
  const declared = keysOf(keysOf(whole).find(({ key }) => key === "parameters")).map(({ key }) => key);
  const written = tokens.flatMap(({ text }) => /^\?__?(.+)/.exec(text)?.[1] ?? placeholderNames(text));
  const names = [...new Set([...declared, ...written])];
  // A key that names a parameter has probably lost its indentation.
  const isFault = (field: Field): boolean =>
    seemsToRestrict(field) || names.some((name) => `${name}_`.startsWith(`${field.key}_`));
  const header = new Fields(report).known(whole, KEYS, isFault);
  for (const key of IGNORED) {
    const field = header[key];
    if (field) report.note(field, `"${key}" is ignored: a query goes to its dataset's upstream, as that is set up.`);
  }
  return header;
}

/** By its key, or by what it holds, as `level: manager` and `options: { role: manager }` do. */
function seemsToRestrict({ key, entry }: Field): boolean {
  const holdsRule = (item: Entry): boolean =>
    item.kind === "map"
      ? item.fields.some((inner) => inner.key === "variable" || seemsToRestrict(inner))
      : item.kind === "scalar" && ROLES.some((role) => role === item.text.toLowerCase());
  return mayRestrict(key) || itemsOf(entry).some(holdsRule);
}

/** What a header says of the query as a whole. `inherited` is the dataset's cache policy. */
export function readSettings(
  header: Header,
  form: Form | undefined,
  inherited: CachePolicy,
  report: QueryReport,
): Settings {
  const fields = new Fields(report);
  const tags = header.tags ? itemsOf(header.tags.entry) : [];
  const role = fields.choice(header.role, ROLES);
  const method = fields.choice(header.method, ["GET", "POST"]);
  const settings: Settings = {
    summary: fields.text(header.summary),
    description: fields.text(header.description),
    tags: tags.flatMap((entry) => readTag(entry, report) || []),
    role: role ?? "guest",
    methods: method ? [method] : ["GET", "POST"],
    cache: readCache(header.cache, inherited, fields),
  };
  if (form !== "update") return settings;

  if (header.method && method === "GET") report.fault(header.method, 'An update is POST only. Leave out "method".');
  if (header.role && (role === "guest" || role === "viewer")) {
    report.fault(header.role, 'An update takes the role publisher or manager. Raise "role", or leave it out.');
  }
  if (header.cache) report.note(header.cache, '"cache" is ignored: an update is never cached.');
  return { ...settings, role: role ?? "publisher", methods: ["POST"] };
}

function readTag(entry: Entry, report: QueryReport): string | undefined {
  return entry.kind === "scalar"
    ? entry.text.trim()
    : report.note(entry, `A tag is a text, so this ${entry.kind} is ignored.`);
}

export function readPageSize({ pagination }: Header, report: QueryReport): number | undefined {
  const size = (text: string): number | undefined =>
    /^\d+$/.test(text) && +text >= 1 && +text <= LARGEST_PAGE ? +text : undefined;
  return new Fields(report).scalar(pagination, `a page size from 1 to ${LARGEST_PAGE}`, size);
}

function readCache(field: Field | undefined, inherited: CachePolicy, fields: Fields): CachePolicy {
  const given = field?.entry.kind === "scalar" ? { ttl: field } : fields.known(field, CACHE_KEYS);
  const policy = { ...inherited };
  for (const key of CACHE_KEYS) {
    const duration = (text: string): number | undefined => cacheSettings.shape[key].safeParse(text).data;
    policy[key] = fields.scalar(given[key], "a duration such as 0s, 30s, 5m or 1d", duration) ?? inherited[key];
  }
  return policy;
}
