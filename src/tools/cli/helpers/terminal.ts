// Escape sequences can rewrite a screen or its title, and the bidirectional controls can reorder what is read.
const CONTROL = /(?![\n\t])[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/** Text with its control characters spelled out, so that a terminal shows them and does not obey them. */
export function escapeControls(text: string): string {
  return text.replace(CONTROL, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Writes what the command was asked for. */
export function print(text: string): void {
  process.stdout.write(`${escapeControls(text)}\n`);
}

/** Writes progress, advice or an error, apart from the output that may be piped on. */
export function tell(text: string): void {
  process.stderr.write(`${escapeControls(text)}\n`);
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount} ${amount === 1 ? one : many}`;
}

/** A command line that makes no sense, as opposed to work that failed. The exit code is 2. */
export class UsageError extends Error {}
