import type { Report } from "./report.ts";
import type { Parameter, Position, Slot, Template } from "../../model/stored-query.ts";

const FOR_LISTS: Position[] = ["values", "row", "member", "bound"];

/** Reports the places where a parameter makes no sense, although the grammar would take a value there. */
export function checkPositions(parameter: Parameter, slots: Slot[], template: Template, report: Report): void {
  const { name, type, datatype, list } = parameter;
  const spelling = slots[0]?.text;
  for (const slot of slots) {
    const { text, position } = slot;
    if (text !== spelling) {
      report.fault(slot, `${text} and ${spelling} are both the parameter "${name}". Spell them alike, or rename one.`);
    } else if (position === "target") {
      report.fault(slot, `${text} is a parameter, so only a caller gives it a value. Drop the leading underscore.`);
    } else if (list && !FOR_LISTS.includes(position)) {
      report.fault(slot, `${text} is a list, which stands only as in VALUES ?x { ${text} } or ?x IN (${text}).`);
    } else if (position === "count" && (type !== "integer" || datatype)) {
      report.fault(slot, `LIMIT and OFFSET take a plain integer, which ${text} is not.`);
    }
  }
  const subject = type === "iri" ? undefined : template.find((part, index) => isSubject(part, name, template, index));
  if (subject) report.note(subject, `${subject.text} is a literal, and no triple has one as its subject. Add _iri?`);
}

function isSubject(part: Template[number], name: string, template: Template, index: number): boolean {
  if (part.kind !== "slot" || part.parameter !== name || part.position !== "term") return false;
  return ["{", ".", "}"].includes(template[index - 1]?.text ?? "") && template[index + 1]?.text !== "^";
}
