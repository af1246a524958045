import { expiry, isLive, keyOf, LARGEST_VALUE, type OpenTable } from "./table.ts";

const LIFETIME = 15 * 60_000;

/** Leaves a job for another invocation, under an id that nobody can guess. Gives none if the job is too large. */
export async function parkJob(open: OpenTable, job: string): Promise<string | undefined> {
  if (Buffer.byteLength(job) > LARGEST_VALUE) return undefined;
  const table = await open();
  const id = crypto.randomUUID();
  await table.put({ ...keyOf(`job/${id}`), ...expiry(LIFETIME), job: { S: job } });
  return id;
}

/** Removes the job as it reads it, since Lambda may deliver an event twice. */
export async function unparkJob(open: OpenTable, id: string): Promise<string | undefined> {
  const table = await open();
  const item = await table.remove(keyOf(`job/${id}`));
  return isLive(item) ? item.job?.S : undefined;
}
