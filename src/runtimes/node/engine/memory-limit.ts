// WebAssembly Core Specification §5.5. Oxigraph states no maximum for its memory, so one query could take 4 GiB.

const PAGE = 65_536;
const MOST_PAGES = 65_536;
const FIRST_SECTION = 8;
const MEMORY_SECTION = 5;
const HAS_MAXIMUM = 1;

/** A module's bytes, with a maximum on its one memory. Beyond that, an allocation traps. */
export function withMemoryLimit(wasm: Uint8Array, bytes: number): Buffer<ArrayBuffer> {
  let start = FIRST_SECTION;
  let size = readNumber(wasm, start + 1);
  while (wasm[start] !== MEMORY_SECTION) {
    start = size.end + size.value;
    if (start >= wasm.length) throw new Error("Oxigraph's WebAssembly has no memory section.");
    size = readNumber(wasm, start + 1);
  }
  // The count of memories and the flags come before the minimum.
  const least = readNumber(wasm, size.end + 2).value;
  const most = Math.min(MOST_PAGES, Math.floor(bytes / PAGE));
  const content = [1, HAS_MAXIMUM, ...spellNumber(least), ...spellNumber(most)];
  const section = Uint8Array.of(MEMORY_SECTION, content.length, ...content);
  return Buffer.concat([wasm.subarray(0, start), section, wasm.subarray(size.end + size.value)]);
}

/** Unsigned LEB128. */
function readNumber(bytes: Uint8Array, start: number): { value: number; end: number } {
  const byte = bytes[start] ?? 0;
  if (byte < 128) return { value: byte, end: start + 1 };
  const { value, end } = readNumber(bytes, start + 1);
  return { value: byte - 128 + value * 128, end };
}

function spellNumber(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...spellNumber(value >> 7)];
}
