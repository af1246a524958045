// The answer to a request that Node's HTTP parser refuses. Node's own has no body, and so names no cause.
import { STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { problemReply } from "../../gateway/http/problem-reply.ts";
import { Problem } from "../../model/problem.ts";

const STATUSES = new Map([
  ["HPE_HEADER_OVERFLOW", 431],
  ["HPE_CHUNK_EXTENSIONS_OVERFLOW", 413],
  ["ERR_HTTP_REQUEST_TIMEOUT", 408],
]);

const UNESCAPED = "The URL holds a space or a character outside ASCII. Percent-encode it, as curl's --url-query does.";

export function answerClientError(error: NodeJS.ErrnoException & { rawPacket?: Buffer }, socket: Duplex): void {
  // Nothing may be written into the middle of an answer that has begun.
  const isAnswering = Reflect.get(socket, "_httpMessage")?.headersSent;
  if (socket.writable && !isAnswering) {
    const status = STATUSES.get(error.code ?? "") ?? 400;
    const title = STATUS_CODES[status];
    const body =
      status === 400 && isUnescaped(error)
        ? problemReply(new Problem("bad-request", UNESCAPED), crypto.randomUUID()).body
        : "";
    const type = body && "Content-Type: application/problem+json\r\n";
    socket.write(
      `HTTP/1.1 ${status} ${title}\r\nConnection: close\r\n${type}Content-Length: ${body.length}\r\n\r\n${body}`,
    );
  }
  socket.destroy();
}

/** After a space the parser expects the HTTP version, and blames that. */
function isUnescaped({ code, rawPacket }: { code?: string; rawPacket?: Buffer }): boolean {
  return code === "HPE_INVALID_URL" || /^[A-Z]+ \/\S* +(?!HTTP\/)\S/.test(rawPacket?.toString("latin1") ?? "");
}
