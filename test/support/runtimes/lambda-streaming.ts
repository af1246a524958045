// The global `awslambda` of AWS's Node runtime, and what a Function URL makes of a streamed answer.
import { Writable } from "node:stream";

const WITH_HEAD = "application/vnd.awslambda.http-integration-response";
const DELIMITER = Buffer.alloc(8);
const LARGEST = 200_000_000;

export const awslambda = {
  streamifyResponse: (handler) => Object.assign(handler, { streams: true }),
  HttpResponseStream: {
    from(stream, head) {
      stream.setContentType(WITH_HEAD);
      // As in the runtime, the head goes out with the first `write()`, and never with `end()`.
      stream.write = (...args) => {
        delete stream.write;
        stream.write(Buffer.concat([Buffer.from(JSON.stringify(head)), DELIMITER]));
        return stream.write(...args);
      };
      return stream;
    },
  },
};

/** A stream that goes to `response` no faster than its client reads. `mostWaiting` is the most that it had to hold. */
export function responseStream(response) {
  let type: string | undefined;
  let total = 0;
  const stream = new Writable({
    write(chunk, _encoding, done) {
      total += chunk.length;
      stream.mostWaiting = Math.max(stream.mostWaiting, stream.writableLength);
      if (total > LARGEST) return done(new Error("The answer is larger than AWS allows."));
      if (response.headersSent || type !== WITH_HEAD) return void response.write(chunk, () => done());
      const { statusCode, headers } = JSON.parse(`${chunk.subarray(0, chunk.indexOf(DELIMITER))}`);
      response.writeHead(statusCode, headers);
      done();
    },
    final(done) {
      response.end();
      done();
    },
  });
  return Object.assign(stream, {
    mostWaiting: 0,
    setContentType(given) {
      type = given;
    },
  });
}
