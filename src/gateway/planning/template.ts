// Finds the positions of parameters in a compiled query.

import type { Position, Template } from "../../model/stored-query.ts";
import type { Place } from "../../model/token.ts";

export function positionsOf(template: Template): Position[] {
  return template.filter((part) => part.kind === "position");
}

export function positionAt(place: Place | undefined, template: Template): Position | undefined {
  return positionsOf(template).find(({ line, column }) => line === place?.line && column === place.column);
}
