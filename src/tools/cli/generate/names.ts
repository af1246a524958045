// Names for folders and fields, from an IRI or, where that says nothing, from a label.

/** Laces names most things with a UUID. */
const OPAQUE = /[0-9a-f]{8}-[0-9a-f]{4}|[0-9a-f]{16}|^[a-z]?[\d_.-]*$/i;
const LONGEST = 60;

export function folderName(iri: string, label: string | null): string {
  return wordsOf(iri, label).join("-").toLowerCase() || "class";
}

export function fieldName(iri: string, label: string | null): string {
  const capitalised = wordsOf(iri, label).map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase());
  const name = capitalised.join("").replace(/^./, (first) => first.toLowerCase());
  return /^[a-z]/.test(name) ? name : `field${name}`;
}

/** The name, with a number if it or one of its variants is taken. They are taken from then on. */
export function unique(name: string, taken: Set<string>, suffixes = [""]): string {
  let free = name;
  for (let number = 2; suffixes.some((suffix) => taken.has(free + suffix)); number++) free = `${name}${number}`;
  for (const suffix of suffixes) taken.add(free + suffix);
  return free;
}

function wordsOf(iri: string, label: string | null): string[] {
  const local = decoded(/([^/#:]*)[/#]*$/.exec(iri)?.[1] ?? "");
  const text = label && OPAQUE.test(local) ? label : local;
  const unaccented = text.slice(0, LONGEST).normalize("NFD").replace(/\p{M}/gu, "");
  return unaccented.replace(/([a-z\d])([A-Z])/g, "$1 $2").match(/[A-Za-z\d]+/g) ?? [];
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
