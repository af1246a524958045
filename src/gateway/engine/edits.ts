/** Puts `text` in the place of the characters from `start` to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

export function applyEdits(text: string, edits: Edit[]): string {
  let edited = "";
  let from = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    edited += `${text.slice(from, edit.start)} ${edit.text} `;
    from = edit.end;
  }
  return edited + text.slice(from);
}
