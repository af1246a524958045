import type { Lease } from "../../memory/budget.ts";
import { concat, utf8 } from "../../model/encoding.ts";
import type { Upstream } from "../../model/manifest.ts";
import type { Bytes, Statement } from "../../model/plan.ts";

/** An update of fewer characters stays a text. */
const BATCH = 262_144;

/**
 * Gathers the text of an update, and encodes it as it comes once it is long. One string of many megabytes would be
 * copied several times on its way out, each time on the heap and in one go.
 */
export class LongUpdate {
  readonly #isForm: boolean;
  readonly #memory: Lease;
  readonly #chunks: Bytes[] = [];
  #text = "";
  #isAscii = true;

  constructor({ updateMethod }: Upstream, memory: Lease) {
    this.#isForm = updateMethod === "form";
    this.#memory = memory;
  }

  readonly add = (text: string): void => {
    this.#text += text;
    if (this.#text.length >= BATCH) this.#flush();
  };

  /** `start` goes before all that was added. */
  close(start: string): Pick<Statement, "text" | "encoded"> {
    if (this.#chunks.length === 0) {
      this.#memory.add(4 * this.#text.length);
      return { text: start + this.#text };
    }
    this.#flush();
    const head = utf8(this.#isForm ? `update=${encodeURIComponent(start)}` : start);
    const bytes = concat([head, ...this.#chunks.splice(0)]);
    return { text: "", encoded: { bytes, isAscii: this.#isAscii && head.length === start.length } };
  }

  #flush(): void {
    // Escapes make a text longer, and it is on the heap until it is encoded.
    const passing = this.#isForm ? 3 * this.#text.length : 0;
    this.#memory.add(passing);
    const bytes = utf8(this.#isForm ? encodeURIComponent(this.#text) : this.#text);
    this.#isAscii &&= bytes.length === this.#text.length;
    this.#text = "";
    this.#chunks.push(bytes);
    // Twice, since the chunks are joined at the end.
    this.#memory.add(this.#memory.ofBuffer(2 * bytes.length) - passing);
  }
}
