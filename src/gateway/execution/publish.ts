// Publishes a version.
import { sha256Hex } from "../../model/encoding.ts";
import type { LacesUpstream } from "../../model/manifest.ts";
import type { Incoming } from "../../model/platform.ts";
import { Problem } from "../../model/problem.ts";
import { required } from "../cache/store-breaker.ts";
import { Demand, type Requester } from "../upstream/demand.ts";
import { Failure } from "../upstream/failure.ts";
import { dateOf, findPublication, isStillLoading, type Json, labelOf, readObject } from "../versions/hub-api.ts";
import type { Version } from "../versions/list.ts";
import { checkPublishable, uploadCall } from "../versions/upload.ts";
import { named, type Services } from "./services.ts";
import { write } from "./write.ts";

interface Upload {
  hub: LacesUpstream;
  path: string;
  /** Absent where the hub picks it. */
  label?: string;
  turtle: Uint8Array[];
}

/** While the hub is still loading a version, it may not have said what its label or date is. */
export interface Published extends Partial<Version> {
  pending?: true;
}

export async function publish(upload: Upload, services: Services, requester: Requester): Promise<Published> {
  const { hub, path, label } = upload;
  if (label === undefined) return send(upload, services, requester);

  // Two uploads with one label would both find it free, and the second might replace the first.
  const key = `publishing/${await sha256Hex(`${hub.url}/${path} ${label.toLowerCase()}`)}`;
  const { deliveries } = services;
  const record = JSON.stringify({ format: 1 });
  if ((await required("reserving the label", () => deliveries.claim(key, record, 2 * hub.timeout))) !== undefined) {
    throw new Problem("conflict", `A version ${label} of ${path} is being published already. Choose another label.`);
  }
  let published: Published | undefined;
  try {
    published = await send(upload, services, requester);
    return published;
  } finally {
    // The hub may not list a version until it has loaded it. A claim that is left lapses by itself.
    if (!published?.pending) await required("freeing the label", () => deliveries.release(key)).catch(() => {});
  }
}

async function send(
  { hub, path, label: asked, turtle }: Upload,
  services: Services,
  requester: Requester,
): Promise<Published> {
  const publication = await findPublication(path, named(services.upstreams, hub.name), new Demand(requester));
  checkPublishable(publication, asked);
  const call = uploadCall(publication, asked, turtle, hub);
  const read = async (response: Incoming): Promise<Published> => {
    const item = await itemOf(response, hub);
    const label = labelOf(item, path) ?? asked;
    const published = new Date(dateOf(item) ?? Date.now()).toISOString();
    if (!isStillLoading(response.status, item)) return { label, published, latest: true };
    await services.loading?.began(hub.name, label === undefined ? undefined : { publication: path, label });
    return { label, published, latest: false, pending: true };
  };
  return write({ upstream: hub.name, call, read, topic: "publish" }, services, requester);
}

async function itemOf(response: Incoming, hub: LacesUpstream): Promise<Json> {
  const item = await readObject(response);
  if (item || response.status === 201 || response.status === 202) return item ?? {};
  const detail = `The upstream "${hub.name}" answered ${response.status}, but not with the new version.`;
  throw new Failure("upstream-invalid", detail, { outcome: "unknown" });
}
