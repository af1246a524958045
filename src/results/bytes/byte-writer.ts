import { type Snippet, WORD } from "./snippet.ts";

const ENCODER = new TextEncoder();

/** Bytes that are written one after another, into a buffer that grows and is used again. */
export class ByteWriter {
  length = 0;
  #view = new DataView(new ArrayBuffer(0));
  #room = 0;

  snippet(snippet: Snippet): void {
    this.length = snippet.writeTo(this.#reserve(snippet.length), this.length);
  }

  copy(source: DataView, start: number, end: number): void {
    const view = this.#reserve(end - start);
    const shift = this.length - start;
    for (let at = start; at < end; at += WORD) view.setFloat64(at + shift, source.getFloat64(at, true), true);
    this.length += end - start;
  }

  text(text: string): void {
    const { buffer } = this.#reserve(3 * text.length);
    this.length += ENCODER.encodeInto(text, new Uint8Array(buffer, this.length)).written;
  }

  /** Adds a byte, or replaces one that is there. */
  byte(byte: number, at = this.length): void {
    this.#reserve(1).setUint8(at, byte);
    if (at === this.length) this.length++;
  }

  /** Gives what has been written, and starts again: the next write goes over it. */
  take(): Uint8Array {
    const bytes = new Uint8Array(this.#view.buffer, 0, this.length);
    this.length = 0;
    return bytes;
  }

  #reserve(more: number): DataView<ArrayBuffer> {
    if (this.length + more >= this.#room) this.#grow(2 * (this.length + more));
    return this.#view;
  }

  #grow(room: number): void {
    const larger = new Uint8Array(room + WORD);
    larger.set(new Uint8Array(this.#view.buffer));
    this.#view = new DataView(larger.buffer);
    this.#room = room;
  }
}
