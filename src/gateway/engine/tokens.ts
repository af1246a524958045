/**
 * Oxigraph parses SPARQL but does not tell what it read. These tokens are just enough to see which graphs a text names
 * and where its clauses begin. Whether the text is valid is for Oxigraph to say.
 */
export interface Token {
  start: number;
  end: number;
  /** A keyword in upper case, or a punctuation mark. Empty for terms and variables. */
  word: string;
  /** For an IRI or a declared prefixed name: the absolute IRI. */
  iri?: string;
}

const COMMENT = /#[^\r\n]*/;
const IRI = /<[^<>"{}|^`\t\n\r ]*>/;
const VARIABLE_OR_TAG = /[?$][\w\u0080-\uffff]+|@[\w-]+/;
const NUMBER = /\d*\.?\d+/;
const PREFIXED_NAME = /(?:[\w\u0080-\uffff][\w\u0080-\uffff.-]{0,200})?:(?:[\w\u0080-\uffff:%.-]|\\.){0,4000}/;
const KEYWORD = /\w+/;
const QUOTE = /"""|'''|["']/;
const KINDS = [COMMENT, IRI, VARIABLE_OR_TAG, NUMBER, PREFIXED_NAME, KEYWORD, QUOTE, /\S/];
const TOKEN = KINDS.map((kind) => `(${kind.source})`).join("|");

export function tokenise(text: string, base: string): Token[] {
  const tokens: Token[] = [];
  const prefixes = new Map<string, string>();
  const pattern = new RegExp(TOKEN, "g");
  let lastPrefix = "";

  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [, comment, reference, , , name, keyword, quote, mark] = match;
    if (comment) continue;
    if (quote) pattern.lastIndex = endOfString(text, pattern.lastIndex, quote);
    // A name cannot end in a full stop (SPARQL 1.1 §19.8, PN_LOCAL).
    while (name && text[pattern.lastIndex - 1] === "." && text[pattern.lastIndex - 2] !== "\\") pattern.lastIndex--;
    const token: Token = { start: match.index, end: pattern.lastIndex, word: (keyword ?? mark ?? "").toUpperCase() };

    if (reference) {
      token.iri = resolve(reference.slice(1, -1), base);
      if (tokens.at(-1)?.word === "BASE") base = token.iri;
      if (tokens.at(-2)?.word === "PREFIX") prefixes.set(lastPrefix, token.iri);
    } else if (name) {
      lastPrefix = name.slice(0, name.indexOf(":"));
      const namespace = prefixes.get(lastPrefix);
      const local = text.slice(token.start + lastPrefix.length + 1, token.end);
      if (namespace !== undefined) token.iri = namespace + local.replaceAll("\\", "");
    }
    tokens.push(token);
  }
  return tokens;
}

function endOfString(text: string, from: number, quote: string): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (text.startsWith(quote, at)) return at + quote.length;
  }
  return text.length;
}

function resolve(reference: string, base: string): string {
  // `URL` also normalises, which would change an IRI that is absolute already.
  const relative = !URL.canParse(reference) && URL.canParse(reference, base);
  return relative ? new URL(reference, base).href : reference;
}

/** Every IRI that comes straight after these keywords. */
export function irisAfter(tokens: Token[], ...keywords: string[]): string[] {
  return tokens.flatMap(({ iri }, at) => {
    const follows = keywords.every((keyword, offset) => tokens[at - keywords.length + offset]?.word === keyword);
    return follows && iri !== undefined ? [iri] : [];
  });
}
