// What the pool needs of an HTTP client. There are two: undici serves more calls a second, and Node's own starts sooner.

export interface HttpRequest {
  origin: string;
  path: string;
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
  /** The only timeout, once there is a connection. */
  signal: AbortSignal;
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: AsyncIterable<Uint8Array>;
  /** Lets go of what is left of the body. */
  discard(): void;
}

export interface HttpClient {
  request(request: HttpRequest): Promise<HttpResponse>;
  /** Requests that are under way finish first. */
  close(): Promise<void>;
}

export interface ClientSettings {
  keepAliveTimeout?: number;
}
