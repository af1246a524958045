import type { Fault } from "../../files/fault.ts";
import type { Setting } from "../../gateway/planning/stored-query.ts";
import type { Dataset } from "../../model/manifest.ts";
import type { StoredQuery } from "../../model/stored-query.ts";
import { isVolatile } from "../../sparql/effects.ts";
import { datasetScope } from "../../sparql/guard/scope.ts";
import { readTokens } from "../../sparql/read/tokenise.ts";
import { START, spell } from "../../sparql/tokens.ts";
import { dryRun, fixColumns, isStandard } from "./dry-run.ts";
import { cutPaging, findOutermost } from "./find-positions.ts";
import { type Header, readHeader, readPageSize, readSettings } from "./header.ts";
import { Fields } from "./header-fields.ts";
import { TABLE_KEYS } from "./header-keys.ts";
import { readHeaderYaml } from "./header-yaml.ts";
import { readParameters } from "./parameters.ts";
import { QueryReport } from "./report.ts";
import { readTableKeys } from "./table-keys.ts";
import { readTransform } from "./transform.ts";
import { noteUnboundColumns } from "./unbound-columns.ts";
import { possibleColumns, vendorColumns } from "./vendor-file.ts";

interface QueryFile {
  name: string;
  /** Its path, for faults. */
  file: string;
  text: string;
}

/** Checks a query file and makes its template. With faults there is no query. */
export function compileQuery(
  source: QueryFile,
  setting: Setting,
): { query?: StoredQuery; faults: Fault[]; notes: Fault[] } {
  const report = new QueryReport(source.file);
  const query = compile(source, setting, report);
  const inOrder = (faults: Fault[]): Fault[] => faults.toSorted((a, b) => a.line - b.line || a.column - b.column);
  const faults = inOrder(report.faults);
  return { query: faults.length > 0 ? undefined : query, faults, notes: inOrder(report.notes) };
}

function compile({ name, text }: QueryFile, setting: Setting, report: QueryReport): StoredQuery | undefined {
  const { dataset, upstream, limits } = setting;
  const reading = report.attempt(() => readTokens(text, dataset.prefixes, limits, "file"));
  const yaml = readHeaderYaml(text, reading?.tokens ?? [], report);
  const header = yaml && readHeader(yaml, reading?.tokens ?? [], report);
  for (const [prefix, place] of reading?.undeclared ?? []) report.undeclared(place, prefix);
  if (!reading || !header || reading.undeclared.size > 0) return undefined;
  const { tokens, prefixes } = reading;
  if (tokens.length === 0) return report.fault(START, "The file holds no query. Write one, or remove the file.");

  const scope = datasetScope(dataset, upstream);
  const earlier = report.faults.length;
  const context = {
    prefixes: [prefixes, dataset.prefixes],
    scope,
    report,
    placeholders: dataset.queryOptions?.placeholders ?? false,
  };
  const { parameters, template } = readParameters(tokens, header, context);
  // With a faulty parameter, the dry run would only report what follows from that.
  const isFit = report.faults.length === earlier;
  const vendorSyntax = new Fields(report).flag(header.vendorSyntax) ?? dataset.queryOptions?.vendorSyntax;
  const isDialect = isFit && vendorSyntax === true && !isStandard(template, parameters, scope);
  const form = isFit ? report.attempt(() => dryRun(template, parameters, scope, isDialect)) : undefined;
  // Random values are cached only if the file itself asks for that.
  const inherited = isVolatile(spell(tokens)) ? { ...dataset.cache, ttl: 0, browserTtl: 0 } : dataset.cache;
  const settings = readSettings(header, form, inherited, report);
  if (!form) return undefined;

  const query: StoredQuery = { name, form, ...settings, parameters, columns: [], prefixes, template };
  if (form === "select") {
    noteUnboundColumns(template, report);
    const columns = (): Partial<StoredQuery> =>
      isDialect ? { ...vendorColumns(template), dialect: true } : fixColumns(template, parameters, scope);
    return report.attempt(() => asTable({ ...query, ...columns() }, header, dataset, report));
  }
  for (const field of TABLE_KEYS.map((key) => header[key])) {
    if (field) report.note(field, `"${field.key}" is ignored: it applies to the rows of a SELECT.`);
  }
  return query;
}

/** Adds what only a SELECT has. */
function asTable(own: StoredQuery, header: Header, dataset: Dataset, report: QueryReport): StoredQuery {
  const query = { ...own, ...readTableKeys(header, own, dataset, report) };
  const size = readPageSize(header, report);
  if (header.pagination && !query.pageBy && findOutermost(query.template, "ORDER") < 0) {
    report.note(header.pagination, "Without ORDER BY, a store may repeat or skip rows from one page to the next.");
  }
  const transform = header.transform && readTransform(header.transform, possibleColumns(query), report);
  return { ...query, ...(size && cutPaging(query.template, size)), transform };
}
