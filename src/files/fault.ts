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
