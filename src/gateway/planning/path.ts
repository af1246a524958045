/** Where a stored query is served. Page links hold it, so a call and a hook that warms it must spell it alike. */
export function queryPath(base: string, dataset: string, query: string): string {
  return `${base}/datasets/${dataset}/queries/${query.split("/").map(encodeURIComponent).join("/")}`;
}
