// A frontend of the example project. client.test.ts generates ./gateway.d.ts, type-checks this file and runs it.
import createClient from "openapi-fetch";
import type { paths } from "./gateway.d.ts";

export async function useFleet(baseUrl: string, key: string) {
  const visitor = createClient<paths>({ baseUrl });
  const staff = createClient<paths>({ baseUrl, headers: { "X-API-Key": key } });

  const found = await visitor.GET("/datasets/fleet/queries/search", { params: { query: { text: "cargo" } } });
  const page = await visitor.GET("/datasets/fleet/queries/vehicles", { params: { query: { pageSize: 2, page: 2 } } });
  const depots = await visitor.GET("/datasets/fleet/queries/depots");
  const heavy = await visitor.GET("/datasets/fleet/queries/available", {
    params: { query: { depots: ["Harbour", "Market"], load: 1000 } },
  });
  const table = await visitor.GET("/datasets/fleet/queries/catalogue", {
    params: { query: { "sort-by": "-kg", "with-total": true, "label-language": "nl", pageSize: 1 } },
  });
  const body = { vehicle: "id:walrus", date: "2026-03-01" };
  const refused = await visitor.POST("/datasets/fleet/queries/record-inspection", { body });
  const recorded = await staff.POST("/datasets/fleet/queries/record-inspection", { body });
  const harbour = await visitor.POST("/datasets/fleet/queries/available", { body: { depots: ["Harbour"] } });

  return {
    found: found.data?.rows.map(({ name }) => name),
    page: page.data?.rows.map(({ name }) => name),
    next: page.data?.next satisfies string | null | undefined,
    depots: depots.data?.rows.map(({ vehicles }) => vehicles.length),
    heavy: heavy.data?.rows.map(({ name }) => name),
    heaviest: table.data?.rows.map((row) => [
      row.id satisfies string,
      row.kg satisfies number,
      row.typeLabel satisfies string | null,
    ]),
    total: table.data?.total satisfies number | undefined,
    refused: refused.error?.status,
    recorded: recorded.response.status,
    inspected: harbour.data?.rows.at(-1)?.inspectedOn,
  };
}

/** Never run. The compiler must object to each of these. */
export async function mistakes(client: ReturnType<typeof createClient<paths>>) {
  // @ts-expect-error: there is no such query
  await client.GET("/datasets/fleet/queries/serch");
  // @ts-expect-error: "text" is required
  await client.GET("/datasets/fleet/queries/search", { params: { query: {} } });
  // @ts-expect-error: there is no such depot
  await client.POST("/datasets/fleet/queries/available", { body: { depots: ["Airport"] } });
  // @ts-expect-error: "load" is a number
  await client.POST("/datasets/fleet/queries/available", { body: { depots: ["Market"], load: "much" } });
  // @ts-expect-error: an update is POST only
  await client.GET("/datasets/fleet/queries/record-inspection");
  const { data, error } = await client.GET("/datasets/fleet/queries/vehicles");
  // @ts-expect-error: there is no such column
  data?.rows[0]?.colour;
  const [row] = (await client.GET("/datasets/fleet/queries/catalogue")).data?.rows ?? [];
  // @ts-expect-error: "kg" is a number
  row?.kg.toUpperCase();
  // @ts-expect-error: a label may be null
  row?.typeLabel.length;
  // @ts-expect-error: the column is "kg"
  row?.weight;
  // @ts-expect-error: there is no such code
  error?.code === "bad-luck";
}
