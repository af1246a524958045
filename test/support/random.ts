/** Choices that depend on the seed alone. The generator is a Weyl sequence under MurmurHash3's finaliser. */
export function seeded(seed) {
  let state = seed;
  function fraction() {
    state = (state + 0x9e3779b9) | 0;
    const once = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return ((twice ^ (twice >>> 16)) >>> 0) / 2 ** 32;
  }
  const below = (limit) => Math.floor(fraction() * limit);
  return {
    below,
    chance: (odds) => fraction() < odds,
    pick: (items) => items[below(items.length)],
    /** Calls one function of `[weight, function]` pairs. */
    weighted(options) {
      let left = fraction() * options.reduce((sum, [weight]) => sum + weight, 0);
      for (const [weight, make] of options) {
        left -= weight;
        if (left < 0) return make();
      }
    },
  };
}
