import type { Entry, Field } from "./header-yaml.ts";
import type { QueryReport } from "./report.ts";
import { reportUnknownKey } from "./unknown-keys.ts";

/** Reads the values of a header. Each method reports what it cannot take, and then gives nothing. */
export class Fields {
  readonly #report: QueryReport;

  constructor(report: QueryReport) {
    this.#report = report;
  }

  /** The keys of a map. grlc writes one as a list of maps with a key each, so that is read too. */
  all(field: Field | undefined): Field[] {
    if (!field || isEmpty(field.entry)) return [];
    const fields = new Map<string, Field>();
    for (const entry of itemsOf(field.entry)) {
      if (entry.kind !== "map") this.#report.fault(entry, `"${field.key}" takes keys and values, as in "name: value".`);
      for (const inner of entry.kind === "map" ? entry.fields : []) {
        if (fields.has(inner.key)) this.#report.fault(inner, `"${field.key}" has "${inner.key}" twice. Keep one.`);
        fields.set(inner.key, inner);
      }
    }
    return [...fields.values()];
  }

  /** The same, for a map that has only the given keys. One without a value is left out, and another is a fault or a note. */
  known<Key extends string>(
    field: Field | undefined,
    keys: readonly Key[],
    isFault: (unknown: Field) => boolean = () => true,
  ): Partial<Record<Key, Field>> {
    const found: Partial<Record<Key, Field>> = {};
    for (const inner of this.all(field)) {
      const key = keys.find((key) => key === inner.key);
      if (!key) reportUnknownKey(inner, field?.key ?? "", [...keys], isFault(inner), this.#report);
      else if (!isEmpty(inner.entry)) found[key] = inner;
    }
    return found;
  }

  /** A single value. `read` gives nothing for a text that is not what is `wanted`. */
  scalar<Value>(
    field: Field | undefined,
    wanted: string,
    read: (text: string) => Value | undefined,
  ): Value | undefined {
    if (!field) return undefined;
    const { key, entry } = field;
    const value = entry.kind === "scalar" ? read(entry.text) : undefined;
    const found = entry.kind === "scalar" ? JSON.stringify(entry.text) : `a ${entry.kind}`;
    return value ?? this.#report.fault(entry, `"${key}" takes ${wanted}, not ${found}.`);
  }

  text(field: Field | undefined): string | undefined {
    return this.scalar(field, "a text", (text) => text.trim());
  }

  choice<Choice extends string>(field: Field | undefined, choices: readonly Choice[]): Choice | undefined {
    const same = (text: string): Choice | undefined => choices.find((one) => one.toLowerCase() === text.toLowerCase());
    return this.scalar(field, choices.join(" or "), same);
  }

  flag(field: Field | undefined): boolean | undefined {
    const choice = this.choice(field, ["true", "false"]);
    return choice && choice === "true";
  }

  number(field: Field | undefined): number | undefined {
    return this.scalar(field, "a number", (text) => (text.trim() && Number.isFinite(+text) ? +text : undefined));
  }
}

/** A list's items. A single value is a list of one. */
export function itemsOf(entry: Entry): Entry[] {
  return entry.kind === "list" ? entry.items : [entry];
}

/** The same keys as `Fields.all` gives, without a word about what is wrong with them. */
export function keysOf(field: Field | undefined): Field[] {
  return (field ? itemsOf(field.entry) : []).flatMap((item) => (item.kind === "map" ? item.fields : []));
}

export function isEmpty(entry: Entry): boolean {
  return entry.kind === "scalar" && entry.value === null;
}
