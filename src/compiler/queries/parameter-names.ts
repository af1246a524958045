// How the names in a header meet the variables of its query.

import type { Token } from "../../model/token.ts";
import { advise, nearest, unknown } from "../faults/advice.ts";
import { Fields, keysOf } from "./header-fields.ts";
import type { Field } from "./header-yaml.ts";
import type { QueryReport } from "./report.ts";

/** Controls have a hyphen, so that no parameter can ever clash with a new one. */
const NAME = /^[\p{L}\p{M}\p{N}_]+$/u;

/** For each variable that an entry under `parameters` binds, as in `?term_iri`, the name of that entry. */
export function boundVariables(declared: Field[], tokens: Token[], report: QueryReport): Map<string, string> {
  const variables = new Set(tokens.filter(({ kind }) => kind === "variable").map(({ text }) => text));
  const bound = new Map<string, string>();
  for (const entry of declared) {
    const field = keysOf(entry).find(({ key }) => key === "variable");
    const variable = new Fields(report).text(field)?.replace(/^[?$]?/, "?");
    if (!field || !variable) continue;
    const rival = bound.get(variable);
    if (!NAME.test(entry.key)) report.fault(entry, 'The name of a parameter has letters, digits and "_".');
    else if (!variables.has(variable)) report.fault(field.entry, unknown("variable", variable, [...variables]));
    else if (rival) report.fault(field.entry, `${variable} is the parameter "${rival}" already.`);
    else bound.set(variable, entry.key);
  }
  return bound;
}

type Sections = Record<"declared" | "defaults" | "choices", Map<string, Field>>;

/** Reports what a header says of names that are no parameter. Where that may leave one unrestricted, it is a fault. */
export function reportUnknownParameters(sections: Sections, names: string[], report: QueryReport): void {
  for (const section of Object.values(sections)) {
    const unmentioned = names.filter((name) => !section.has(name));
    for (const field of section.values()) {
      const keys = section === sections.declared ? keysOf(field).map(({ key }) => key) : [];
      // `boundVariables` has said why an entry with a variable is no parameter.
      if (names.includes(field.key) || keys.includes("variable")) continue;
      const missing = `The query has no parameter "${field.key}"`;
      const advice = names.length > 0 ? advise(field.key, names) : `Write one as ?_${field.key}.`;
      const mayOpen = keys.some((key) => key !== "description") || mayMeanOneOf(field.key, unmentioned);
      if (mayOpen) report.fault(field, `${missing}. ${advice}`);
      else report.note(field, `${missing}, so this is ignored. ${advice}`);
    }
  }
}

/** Whether what is said of a name that is no parameter may have been meant for one of these. */
function mayMeanOneOf(name: string, parameters: string[]): boolean {
  const plain = (text: string): string => text.toLowerCase().replace(/[?$_-]/g, "");
  // Nearly any name holds a given letter, so a short part counts only at the start.
  const holds = (whole: string, part: string): boolean =>
    part.length > 2 ? whole.includes(part) : whole.startsWith(part);
  const overlaps = (other: string): boolean => holds(plain(name), plain(other)) || holds(plain(other), plain(name));
  return nearest(name, parameters) !== undefined || parameters.some(overlaps);
}
