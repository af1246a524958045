// The SPARQL that one call of a stored query sends: its statement, and the lookups for its labels and its total.

import type { LabelLookup, Plan, Statement } from "../../model/plan.ts";
import type { Arguments, StoredQuery } from "../../model/stored-query.ts";
import type { Token } from "../../model/token.ts";
import { confine } from "../../sparql/guard/confine.ts";
import type { Scope } from "../../sparql/guard/scope.ts";
import { placeOf } from "../../sparql/tokens.ts";
import { readSelect, type Select, type Slice, writeSelect } from "../../sparql/write/select.ts";
import { arrange, count } from "./arrange.ts";
import { SORT_BY, WITH_TOTAL } from "./controls.ts";
import { fill } from "./fill.ts";
import { lookUp, withCandidates } from "./labels.ts";
import { sliceOfPage, templateOfPage, wantsAllPages, withoutPaging } from "./paging.ts";
import { readSortBy } from "./sorting.ts";
import { blame, positionAt } from "./template.ts";

/** `ranges` are the languages of the labels. All that is added to a query meets the graph rules as the query does. */
export function statementsOf(
  query: StoredQuery,
  values: Arguments,
  scope: Scope,
  ranges: string[],
): Pick<Plan, "statement" | "lookups"> {
  const { form, parameters, columns, labels, sortable, pageBy, dialect } = query;
  const paging = wantsAllPages(values) ? undefined : query.paging;
  const wantsTotal = values.get(WITH_TOTAL)?.[0] === "true";
  const whole = withoutPaging(query).template;
  const confined = (tokens: Token[]): Statement => {
    try {
      return confine({ form, tokens }, scope);
    } catch (error) {
      throw blame(error, positionAt(placeOf(error), whole)?.parameter);
    }
  };
  const asWritten = (): Statement =>
    confined(fill(paging ? templateOfPage(query.template, paging, values) : whole, parameters, values));
  if (!labels && !sortable && !pageBy && !wantsTotal) return { statement: asWritten() };

  const own = columns.slice(0, columns.length - (labels?.length ?? 0)).map((column) => `?${column}`);
  const { select, frame } = readSelect(fill(whole, parameters, values), own);
  const written = (each: Select): Statement => confined(writeSelect(each, frame));
  const rows = arrange(select, query, {
    sorts: readSortBy(values.get(SORT_BY)?.[0], query),
    ranges,
    page: paging && ((within): Slice => sliceOfPage(paging, values, within)),
  });
  const lookup: LabelLookup | undefined = labels && {
    labels,
    ranges,
    byIri: written(lookUp(labels)),
    withRows: dialect ? undefined : written(withCandidates(rows, labels)),
  };
  const total = wantsTotal ? written(count(select, query)) : undefined;
  return { statement: dialect ? asWritten() : written(rows), lookups: (lookup || total) && { labels: lookup, total } };
}
