/**
 * 64 bits that tell one result of a query from the next. They would not hold against someone who chooses the bytes,
 * but whoever writes the data can make it say anything anyway. SHA-256 is asynchronous in the web's API, and for a
 * small result that costs a tenth of an uncached call.
 */
export function fingerprint(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // As a small integer, or V8 counts in doubles.
  const length = bytes.length | 0;
  let high = length;
  let low = 0;
  for (let at = 0; at < length; ) {
    const isWord = at + 4 <= length;
    const piece = isWord ? view.getInt32(at, true) : view.getUint8(at);
    at += isWord ? 4 : 1;
    // Each step is one-to-one, so results that differ in one piece never collide.
    high = Math.imul(high ^ piece, 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul((low + piece) | 0, 0x85ebca77);
    low ^= low >>> 13;
  }
  return `${(high >>> 0).toString(36)}-${(low >>> 0).toString(36)}`;
}
