// Finds the positions of parameters in a compiled query.

import { Problem } from "../../model/problem.ts";
import type { Interpolation, Position, Template } from "../../model/stored-query.ts";
import type { Place } from "../../model/token.ts";

export function positionsOf(template: Template): Position[] {
  const holders = template.filter((part) => part.kind === "position" || isInterpolation(part));
  return holders.flatMap((part) => (part.kind === "position" ? part : placeholdersOf(part)));
}

export function positionAt(place: Place | undefined, template: Template): Position | undefined {
  return positionsOf(template).find(({ line, column }) => line === place?.line && column === place.column);
}

export function isInterpolation(part: Template[number]): part is Interpolation {
  return "pieces" in part;
}

export function placeholdersOf({ pieces }: Interpolation): Position[] {
  return pieces.filter((piece) => typeof piece !== "string");
}

/** A caller cannot see the file, so a refusal names the parameter and not a line. */
export function blame(error: unknown, parameter: string | undefined): unknown {
  if (!(error instanceof Problem) || parameter === undefined) return error;
  return new Problem(error.code, `"${parameter}" is refused: ${error.message}`, { members: { parameter } });
}
