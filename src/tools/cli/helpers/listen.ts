import { listen } from "../../../runtimes/node/server.ts";
import { print, tell } from "./terminal.ts";

export interface Address {
  port: number;
  host: string;
}

// Less than the 30 seconds after which Kubernetes and ECS kill a process.
const LONGEST_DRAIN = 25_000;
// npm passes on the Ctrl-C that the terminal has sent us too. Only a later one means "do not wait".
const ECHO = 500;

const LISTEN_ADVICE = new Map([
  ["EADDRINUSE", "It is in use. Stop what uses it, or choose another with --port."],
  ["EACCES", "This user may not use that port. Choose one above 1023 with --port."],
  ["EADDRNOTAVAIL", "This machine does not have that address. Check --host."],
]);

/** Listens, and gives the URL. The process ends at SIGTERM or SIGINT, once the requests under way are over, and `finish` is. */
export async function serveUntilStopped(
  fetch: Parameters<typeof listen>[0],
  address: Address,
  finish?: () => Promise<void>,
): Promise<string> {
  const server = await listen(fetch, address).catch((error) => {
    const advice = LISTEN_ADVICE.get(error.code) ?? error.message;
    throw new Error(`Cannot listen on port ${address.port} of ${address.host}. ${advice}`);
  });
  const abandon = (): never => {
    tell("Stopped with requests unanswered.");
    process.exit(1);
  };
  let drainingSince: number | undefined;
  const drain = async (signal: NodeJS.Signals): Promise<void> => {
    if (drainingSince !== undefined) {
      if (signal === "SIGINT" && Date.now() - drainingSince > ECHO) abandon();
      return;
    }
    drainingSince = Date.now();
    setTimeout(abandon, LONGEST_DRAIN);
    await Promise.all([server.close(), finish?.()]);
    process.exit(0);
  };
  process.on("SIGTERM", drain).on("SIGINT", drain);
  outliveReaders();
  print(`Listening on ${server.url}`);
  return server.url;
}

/** Other commands end when their output has no reader. A server's work is its answers, so it goes on without a log. */
function outliveReaders(): void {
  process.stderr.on("error", () => {});
  process.stdout
    .removeAllListeners("error")
    .once("error", (error) => tell(`Cannot write the log (${error.message}). Still serving.`))
    .on("error", () => {});
}
