/** Something wrong with, or worth knowing about, a place in a user's file. Lines and columns count from 1. */
export interface Fault {
  file: string;
  line: number;
  column: number;
  message: string;
  /** The prefix, if the fault is that it is not declared. */
  prefix?: string;
}

export function describeFault({ file, line, column, message }: Fault): string {
  return `${file}:${line}:${column}  ${message}`;
}

/** A line for each, but three or more with the same message take two lines: the first, and the places of the others. */
export function describeFaults(faults: Fault[], mostPlaces = Infinity): string {
  const alike = new Map<string, Fault[]>();
  for (const fault of faults) {
    const group = alike.get(fault.message) ?? [];
    group.push(fault);
    alike.set(fault.message, group);
  }
  const lines = faults.flatMap((fault) => {
    const group = alike.get(fault.message) ?? [];
    if (group.length < 3) return describeFault(fault);
    if (group[0] !== fault) return [];
    const places = group.slice(1, 1 + mostPlaces).map(({ file, line, column }) => `${file}:${line}:${column}`);
    const more = group.length - 1 - places.length;
    return [describeFault(fault), `    also at ${places.join(", ")}${more > 0 ? ` and ${more} more` : ""}`];
  });
  return lines.join("\n");
}
