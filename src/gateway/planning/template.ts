import type { Place } from "../../sparql/tokens.ts";
import type { Slot, Template } from "../../model/stored-query.ts";

export function slotsOf(template: Template): Slot[] {
  return template.filter((part) => part.kind === "slot");
}

export function slotAt(place: Place | undefined, template: Template): Slot | undefined {
  return slotsOf(template).find(({ line, column }) => line === place?.line && column === place.column);
}
