// Tells rows apart without holding them. SHA-256 is asynchronous in the web's API, and too slow for one call a row.

/** Four hashes of 32 bits each. They would not hold against whoever writes the data, who can make it say anything anyway. */
function lanesOf(text: string): number[] {
  let a = text.length;
  let b = 0x6a09e667;
  let c = 0x3c6ef372;
  let d = 0x510e527f;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    a = mix(a ^ unit, 0x9e3779b1, 15);
    b = mix(b + unit, 0x85ebca77, 13);
    c = mix(c ^ unit, 0xc2b2ae3d, 16);
    d = mix(d + unit, 0x27d4eb2f, 14);
  }
  // Once more, so that texts that differ only at their end do not differ by a fixed amount, which a sum would cancel.
  return [a, b, c, d].map((lane) => mix(mix(lane, 0x85ebca6b, 13), 0xc2b2ae35, 16));
}

function mix(value: number, factor: number, shift: number): number {
  const product = Math.imul(value, factor);
  return product ^ (product >>> shift);
}

/** 128 bits, as eight characters. */
export function digestOf(text: string): string {
  const [a = 0, b = 0, c = 0, d = 0] = lanesOf(text);
  return String.fromCharCode(a, a >>> 16, b, b >>> 16, c, c >>> 16, d, d >>> 16);
}

/** A digest of texts that does not depend on their order. Watches store it, so it must stay the same in every release. */
export class UnorderedDigest {
  readonly #sums = new Uint32Array(4);

  add(text: string): void {
    for (const [place, lane] of lanesOf(text).entries()) this.#sums[place] = (this.#sums[place] ?? 0) + lane;
  }

  toString(): string {
    return Array.from(this.#sums, (sum) => sum.toString(16).padStart(8, "0")).join("");
  }
}
