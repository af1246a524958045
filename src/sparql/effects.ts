// What an operation's text tells about running it twice, or only in part. Needs no grammar.

/** Escapes, quotes, IRIs and words. A string's content is passed over piece by piece, however long it is. */
const PIECE = /\\.|"""|["'#;]|<[^\s<>"{}\\]*>|[^\s"'#;<\\(){}]+/g;
const VOLATILE = /^(?:RAND|UUID|STRUUID)$/i;
const VERB = /^(?:INSERT|DELETE|WITH|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|PREFIX|BASE|DEFINE)/i;
/** A comment, or another kind of string. The gateway writes neither, but `raw` text may hold them. */
const FOREIGN = /^(?:"""|['#])$/;

/** Whether a query, as the gateway spells it, gives a new answer each time (SPARQL 1.1 §17.4.2.12, §17.4.4.5). */
export function isVolatile(text: string): boolean {
  if (!/RAND|UUID/.test(text)) return false;
  for (const piece of outsideStrings(text)) if (VOLATILE.test(piece)) return true;
  return false;
}

/** Whether an update surely has one operation. Of several, a store may apply some and refuse the next. */
export function isSingleOperation(text: string): boolean {
  let previous = "";
  for (const piece of outsideStrings(text)) {
    if (FOREIGN.test(piece) || (previous === ";" && VERB.test(piece))) return false;
    previous = piece;
  }
  return previous !== "";
}

function* outsideStrings(text: string): Iterable<string> {
  let inString = false;
  for (const [piece] of text.matchAll(PIECE)) {
    if (piece === '"') inString = !inString;
    else if (!inString) yield piece;
  }
}
