export interface Asset {
  contentType: string;
  etag: string;
  text: string;
}

/** The console's files by name, with the page under "". `scripts/build-console.ts` writes the module. */
export declare const assets: Map<string, Asset>;
