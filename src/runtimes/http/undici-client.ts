import { Agent, type Dispatcher } from "undici";
import type { ClientSettings, HttpClient, HttpResponse } from "./client.ts";

/** How many unread bytes make the connection wait. */
const HIGH_WATER = 128 * 1024;

export function undiciClient(settings: ClientSettings): HttpClient {
  return clientOf(new Agent(settings));
}

export function clientOf(dispatcher: Dispatcher): HttpClient {
  return {
    request: ({ origin, path, method, headers, body, signal }) =>
      new Promise((resolve, reject) => {
        signal.throwIfAborted();
        const options = { origin, path, method, headers, body, headersTimeout: 0, bodyTimeout: 0 };
        dispatcher.dispatch(options, new Receiver(signal, resolve, reject));
      }),
    close: () => dispatcher.close(),
  };
}

/** Takes one answer from undici, and gives out its chunks. undici's `request` does that with a stream, which costs more. */
class Receiver implements Dispatcher.DispatchHandler, AsyncIterableIterator<Uint8Array> {
  readonly #signal: AbortSignal;
  readonly #resolve: (response: HttpResponse) => void;
  readonly #reject: (error: unknown) => void;
  readonly #chunks: Uint8Array[] = [];
  #unread = 0;
  #controller: Dispatcher.DispatchController | undefined;
  #end: "complete" | Error | undefined;
  #wake: (() => void) | undefined;

  constructor(signal: AbortSignal, resolve: (response: HttpResponse) => void, reject: (error: unknown) => void) {
    this.#signal = signal;
    this.#resolve = resolve;
    this.#reject = reject;
    signal.addEventListener("abort", this.#onAbort);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller;
    if (this.#end instanceof Error) controller.abort(this.#end);
  }

  onResponseStart(_: unknown, status: number, headers: HttpResponse["headers"]): void {
    if (status >= 200) this.#resolve({ status, headers, body: this, discard: () => this.#discard() });
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    this.#unread += chunk.length;
    if (this.#unread >= HIGH_WATER) controller.pause();
    this.#wake?.();
  }

  onResponseEnd(): void {
    this.#finish("complete");
  }

  onResponseError(_: unknown, error: Error): void {
    this.#finish(error);
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    while (!this.#end && this.#chunks.length === 0) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#controller?.resume();
      });
    }
    if (this.#end instanceof Error) throw this.#end;
    const value = this.#chunks.shift();
    this.#unread -= value?.length ?? 0;
    return value ? { value } : { value, done: true };
  }

  async return(): Promise<IteratorResult<Uint8Array>> {
    this.#discard();
    return { value: undefined, done: true };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  readonly #onAbort = (): void => this.#abort(this.#signal.reason);

  #discard(): void {
    if (!this.#end) this.#abort(new Error("The answer was discarded."));
  }

  #abort(reason: Error): void {
    this.#finish(reason);
    this.#controller?.abort(reason);
  }

  #finish(end: "complete" | Error): void {
    this.#end ??= end;
    this.#signal.removeEventListener("abort", this.#onAbort);
    if (end !== "complete") this.#reject(end);
    this.#wake?.();
  }
}
