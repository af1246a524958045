// Chooses labels among their candidates, and adds them to a table. It uses nothing of the gateway's.
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import type { Label } from "../../model/plan.ts";
import { rankOf } from "../../sparql/languages.ts";
import { literal, type Row, type TableSink, type Term } from "./table.ts";

/** The columns of a row that holds a candidate: what it is a label of, by which property, and its text. */
export const CANDIDATE = ["___subject", "___property", "___text"];

interface Choice {
  rank: number;
  text: Term;
}

/** The best candidate so far, for each label and each IRI or blank node. */
export class ChosenLabels {
  readonly #labels: { label: Label; chosen: Map<string, Choice> }[];
  readonly #ranges: string[];

  /** `ranges` are from `languageRanges`. */
  constructor(labels: Label[], ranges: string[]) {
    this.#labels = labels.map((label) => ({ label, chosen: new Map() }));
    this.#ranges = ranges;
  }

  /** By language, then by the order of the properties, then the least by code point. Gives the bytes that it took. */
  consider(subject: Term, property: string, { value, language }: Term): number {
    let taken = 0;
    for (const { label, chosen } of this.#labels) {
      const place = label.properties.indexOf(property);
      if (place < 0) continue;
      const rank = rankOf(language ?? "", this.#ranges) * label.properties.length + place;
      const choice = { rank, text: literal(value, language) };
      const rival = chosen.get(nameOf(subject));
      if (!rival || compare(choice, rival) < 0) chosen.set(nameOf(subject), choice);
      if (!rival) taken += 3 * OBJECT + weightOfText(subject.value) + weightOfText(value);
    }
    return taken;
  }

  /** The text of each label. */
  of(subject: Term): Row {
    return this.#labels.map(({ chosen }) => chosen.get(nameOf(subject))?.text);
  }

  /** Adds a column for each label. Candidates that came among the rows are left out. */
  addTo(sink: TableSink): TableSink {
    let own: number[] = [];
    let subjects: number[] = [];
    let candidate = -1;
    return {
      ...sink,
      columns: (names): void => {
        own = names.flatMap((name, place) => (CANDIDATE.includes(name) ? [] : place));
        subjects = this.#labels.map(({ label }) => names.indexOf(label.of));
        candidate = names.indexOf(CANDIDATE[0] as string);
        sink.columns([...own.map((place) => names[place] as string), ...this.#labels.map(({ label }) => label.column)]);
      },
      row: (row): void => {
        if (row[candidate]) return;
        const labelled: Row = own.map((place) => row[place]);
        for (const [index, { chosen }] of this.#labels.entries()) {
          const subject = row[subjects[index] as number];
          labelled.push(subject && subject.type !== "literal" ? chosen.get(nameOf(subject))?.text : undefined);
        }
        sink.row(labelled);
      },
    };
  }
}

function nameOf({ type, value }: Term): string {
  return type === "bnode" ? `_:${value}` : value;
}

function compare(one: Choice, other: Choice): number {
  const [a, b] = [one.text, other.text];
  return one.rank - other.rank || byCodePoint(a.value, b.value) || byCodePoint(a.language ?? "", b.language ?? "");
}

/** `<` compares UTF-16 units, which puts an emoji before U+FFFD. */
function byCodePoint(one: string, other: string): number {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return (one.codePointAt(at) ?? -1) - (other.codePointAt(at) ?? -1);
}
