import { isInterpolation, placeholdersOf } from "../../gateway/planning/template.ts";
import type { Parameter, Position, Template, Usage } from "../../model/stored-query.ts";
import type { QueryReport } from "./report.ts";

const FOR_LISTS: Usage[] = ["values", "row", "member", "bound"];

/** Reports the places where a parameter makes no sense, although the grammar would take a value there. */
export function checkPositions(
  parameter: Parameter,
  positions: Position[],
  template: Template,
  report: QueryReport,
): void {
  const { name, type, datatype, list } = parameter;
  const spelling = positions.find(({ usage }) => usage !== "placeholder")?.text;
  for (const position of positions) {
    const { text, usage } = position;
    if (text !== spelling && usage !== "placeholder") {
      report.fault(
        position,
        `${text} and ${spelling} are both the parameter "${name}". Spell them alike, or rename one.`,
      );
    } else if (usage === "target") {
      const advice = text.startsWith("?_")
        ? "Drop the leading underscore."
        : "Take this out, or bind another variable.";
      report.fault(position, `${text} is a parameter, so only a caller gives it a value. ${advice}`);
    } else if (list && !FOR_LISTS.includes(usage)) {
      report.fault(position, `${text} is a list, which stands only as in VALUES ?x { ${text} } or ?x IN (${text}).`);
    } else if (usage === "count" && (type !== "integer" || datatype)) {
      report.fault(position, `LIMIT and OFFSET take a plain integer, which ${text} is not.`);
    }
  }
  const whole = type === "iri" ? undefined : template.find((part) => isWholeIri(part, name));
  if (whole) report.note(whole, `The value is percent-encoded here. If "${name}" is a whole IRI, give it "type: iri".`);
  const subject = type === "iri" ? undefined : template.find((part, index) => isSubject(part, name, template, index));
  const advice = subject?.text.startsWith("?_") ? "Add _iri?" : 'Give it "type: iri"?';
  if (subject) report.note(subject, `${subject.text} is a literal, and no triple has one as its subject. ${advice}`);
}

/** As in `<{{name}}>`. A graph may be named so by its alias. */
function isWholeIri(part: Template[number], name: string): boolean {
  if (!isInterpolation(part) || part.kind !== "iri" || part.usage === "graph") return false;
  return part.pieces.length === 1 && placeholdersOf(part)[0]?.parameter === name;
}

function isSubject(part: Template[number], name: string, template: Template, index: number): boolean {
  if (part.kind !== "position" || part.parameter !== name || part.usage !== "term") return false;
  return ["{", ".", "}"].includes(template[index - 1]?.text ?? "") && template[index + 1]?.text !== "^";
}
