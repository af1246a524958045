import { ByteWriter } from "../bytes/byte-writer.ts";
import { JsonText } from "../bytes/json-text.ts";
import { type Snippet, WORD } from "../bytes/snippet.ts";
import { type Shape, Shapes } from "./json-shapes.ts";
import type { ObjectList } from "./object-list.ts";

const BATCH = 65_536;
const BRACE = 0x7b;
const CLOSING_BRACE = 0x7d;
const COMMA = 0x2c;

/** Copying never pauses, so all results can share it. It grows to a batch and a row. */
const output = new ByteWriter();

/** Where copied rows go. */
export interface Destination {
  objects: ObjectList;
  relabel(blankNode: string): string;
  emitText(bytes: Uint8Array): void;
  /** Of all rows so far. */
  tally: { count: number };
  /** Up to which count rows may be copied. */
  most: number;
}

/** A column, and what the row at hand has in it. */
interface Cell {
  shape: Shape | undefined;
  text: JsonText;
  /** What is written without a shape. */
  unbound: Snippet;
}

/** Copies the rows of one result. Each is scanned whole before any of it is written, so that an odd one can be left. */
export class RowCopier {
  readonly #destination: Destination;
  readonly #shapes: Shapes;
  readonly #cells: Cell[];
  /** For the next text, whose column shows only in what follows it. */
  #spare = new JsonText();
  #previous: Shape | undefined;

  constructor(columns: string[], destination: Destination) {
    this.#destination = destination;
    this.#shapes = Shapes.of(columns, destination.objects.spelling);
    this.#cells = this.#shapes.unbound.map((unbound) => ({ shape: undefined, text: new JsonText(), unbound }));
  }

  /** `bytes` start with the brace of a row. Gives the offset of the first row that it leaves. */
  copy(bytes: Uint8Array): number {
    const { tally, most, emitText } = this.#destination;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    // Either may hold half a row.
    output.length = 0;
    for (const cell of this.#cells) cell.shape = undefined;
    let at = 0;
    for (; tally.count < most; tally.count++) {
      const next = this.#scan(view, at, bytes.length - WORD);
      if (next === undefined) break;
      this.#write(view);
      if (output.length >= BATCH) emitText(output.take());
      at = next;
    }
    if (output.length > 0) emitText(output.take());
    return at;
  }

  /** Fills the cells from a row, and gives the offset of the next. */
  #scan(view: DataView, brace: number, limit: number): number | undefined {
    let shape = this.#previous;
    let at = brace + 1;
    do {
      const prefix = this.#shapes.prefixAt(view, at, limit, shape);
      const text = this.#spare;
      if (!prefix || !text.scan(view, at + prefix.snippet.length, limit)) return undefined;
      shape = this.#shapes.shapeAt(view, text.end, limit, prefix);
      const cell = shape && this.#cells[shape.place];
      if (!shape || !cell || cell.shape) return undefined;
      cell.shape = shape;
      this.#spare = cell.text;
      cell.text = text;
      at = text.end + shape.suffix.length;
    } while (!shape.endsRow);
    this.#previous = shape;
    return at - 1;
  }

  /** Writes the cells, and empties them. */
  #write(view: DataView): void {
    if (this.#destination.objects.next()) output.byte(COMMA);
    const start = output.length;
    for (const cell of this.#cells) {
      if (cell.shape) this.#writeCell(cell.shape, cell.text, view);
      else output.snippet(cell.unbound);
      cell.shape = undefined;
    }
    // In the place of the first member's comma.
    output.byte(BRACE, start);
    output.byte(CLOSING_BRACE);
  }

  #writeCell({ place, term, copies, before, after }: Shape, text: JsonText, view: DataView): void {
    const isCopied =
      copies === "texts"
        ? text.isCanonical
        : copies === "counts"
          ? text.isCount(view)
          : copies === "truths" && text.isTruth(view);
    if (isCopied) {
      output.snippet(before);
      output.copy(view, text.start, text.end);
      output.snippet(after);
      return;
    }
    const given = text.parse(view);
    const value = term.type === "bnode" ? this.#destination.relabel(given) : given;
    output.text(this.#shapes.member(place, { ...term, value }));
  }
}
