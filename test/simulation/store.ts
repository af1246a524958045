import { isAlive } from "./clock.ts";

/** A shared store whose every call may be slow, be lost, or take effect and then fail. */
export function simulatedStore(world) {
  const { clock, random } = world;
  const counts = {};
  const deliveries = new Map();
  /** Every record that a key has had: like KV, a read may give an older one. */
  const records = new Map();

  const fallible =
    (act) =>
    async (...values) => {
      if (!isAlive()) return new Promise(() => {});
      const fault = world.faultIn("store", ["refused", "unanswered", "slow", "slow", "hung"]);
      const slowLeg = fault === "slow" && random.below(2);
      const [there, back] = [0, 1].map((leg) => (leg === slowLeg ? 1500 + random.below(2000) : 1 + random.below(15)));
      const outcome = {};
      if (fault !== "refused") clock.after(there, () => Object.assign(outcome, { value: act(...values) }));
      await clock.wait(fault === "hung" ? 60_000 : there + back);
      if (fault && fault !== "slow") throw new Error(fault);
      return outcome.value;
    };
  const put = (key, record, lifetime) => void deliveries.set(key, { record, expires: clock.now + lifetime });

  return {
    generations: {
      read: fallible(() => ({ ...counts })),
      raise: fallible((names) => {
        for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
      }),
    },
    deliveries: {
      claim: fallible((key, ...rest) =>
        deliveries.get(key)?.expires > clock.now ? deliveries.get(key).record : put(key, ...rest),
      ),
      put: fallible(put),
      release: fallible((key) => void deliveries.delete(key)),
    },
    entries: {
      get: fallible((group, id) => {
        const history = records.get(`${group} ${id}`) ?? [];
        const record = random.chance(0.8) ? history.at(-1) : random.pick(history);
        return random.chance(0.05) ? record?.slice(0, -3) : record;
      }),
      put: fallible((group, id, record) => {
        records.set(`${group} ${id}`, [...(records.get(`${group} ${id}`) ?? []), record]);
      }),
      list: fallible(() => []),
    },
  };
}
