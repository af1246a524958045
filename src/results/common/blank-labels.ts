import type { Lease } from "../../memory/budget.ts";
import { OBJECT, weightOfText } from "../../memory/weights.ts";
import { toHex, utf8 } from "../../model/encoding.ts";

const MOST_REMEMBERED = 100_000;

/**
 * Gives the blank nodes of one result the labels `b0`, `b1` and so on. A store's own labels differ from store to
 * store, and some (Virtuoso's `nodeID://b1`) are legal in no other format.
 */
export function blankLabels(memory: Lease): (label: string) => string {
  const labels = new Map<string, string>();
  return (theirs) => {
    // A copy: a slice would keep alive the whole piece of text that it was cut from.
    const key = JSON.stringify(theirs);
    const known = labels.get(key);
    if (known !== undefined) return known;
    // Past this, memory stays flat because the label follows from theirs.
    if (labels.size === MOST_REMEMBERED) return `x${toHex(utf8(theirs))}`;
    const ours = `b${labels.size}`;
    labels.set(key, ours);
    memory.add(OBJECT + weightOfText(key));
    return ours;
  };
}
