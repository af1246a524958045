import type { Manifest } from "../model/manifest.ts";
import type { Job } from "../model/platform.ts";

const FORMAT = 1;

/** A job as text that can wait in a store. */
export function packJob(job: Job, manifest: Manifest): string {
  return JSON.stringify({ format: FORMAT, revision: revisionOf(job, manifest), job });
}

/**
 * Gives `undefined` for a job that is unreadable or that a deploy has overtaken.
 * An old plan could take an upstream's new credential to its old address.
 */
export function unpackJob(text: string, manifest: Manifest): Job | undefined {
  try {
    const { format, revision, job } = JSON.parse(text) as { format: number; revision: string; job: Job };
    return format === FORMAT && revision === revisionOf(job, manifest) ? job : undefined;
  } catch {
    return undefined;
  }
}

function revisionOf({ plan }: Job, { upstreams, datasets }: Manifest): string {
  const upstream = upstreams.find(({ name }) => name === plan.upstream);
  const dataset = datasets.find(({ name }) => name === plan.dataset);
  return `${upstream?.revision} ${dataset?.revision}`;
}
