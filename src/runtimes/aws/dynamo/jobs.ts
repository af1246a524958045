import { expiry, isLive, keyOf, LARGEST_VALUE, table } from "./table.ts";

const LIFETIME = 15 * 60_000;

/** Leaves a job for another invocation, under an id that nobody can guess. Gives none if the job is too large. */
export async function parkJob(job: string): Promise<string | undefined> {
  if (Buffer.byteLength(job) > LARGEST_VALUE) return undefined;
  const { put } = await table();
  const id = crypto.randomUUID();
  await put({ ...keyOf(`job/${id}`), ...expiry(LIFETIME), job: { S: job } });
  return id;
}

/** Removes the job as it reads it, since Lambda may deliver an event twice. */
export async function unparkJob(id: string): Promise<string | undefined> {
  const { remove } = await table();
  const item = await remove(keyOf(`job/${id}`));
  return isLive(item) ? item.job?.S : undefined;
}
