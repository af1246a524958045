// `olt:Van` is a well-formed IRI, so a slip in a prefix would give no error, and no rows.

import { badParameter, excerpt } from "../../model/problem.ts";
import { COMMON_PREFIXES, namespaceOf, type PrefixSets } from "../../sparql/prefixes.ts";

/** Schemes that are written without `//`, and so look like a prefix. */
const SCHEMES = new Set(
  `about acct ark bif blob cid crid dav data did dns doi fax file geo hdl http https info isbn issn jar java ldap mailto
  mid news ni oai oid pkg sip sips sms sql tag tel urn uuid xmpp`.split(/\s+/),
);

export function refuseMistypedPrefix(name: string, text: string, prefixes: PrefixSets): void {
  const [, prefix, local] = /^([\w.-]{1,128}):(?!\/\/)(.*)/s.exec(text.trim()) ?? [];
  const known = [...prefixes, COMMON_PREFIXES];
  if (!prefix || SCHEMES.has(prefix.toLowerCase()) || namespaceOf(prefix, known) !== undefined) return;
  const meant = known.flatMap((set) => Object.keys(set)).find((candidate) => isSlip(prefix, candidate));
  if (meant === undefined) return;
  throw badParameter(
    name,
    `"${name}" has the unknown prefix "${prefix}:". Did you mean "${meant}:${excerpt(local ?? "")}"?`,
  );
}

/** Other capitals, two letters swapped, or one letter off. Any two short prefixes are one letter apart. */
function isSlip(written: string, known: string): boolean {
  const [a, b] = [written.toLowerCase(), known.toLowerCase()];
  if (a === b) return true;
  let at = 0;
  while (a[at] === b[at]) at++;
  const agreeAfter = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  if (a[at] === b[at + 1] && a[at + 1] === b[at] && agreeAfter(2, 2)) return true;
  return Math.min(a.length, b.length) >= 3 && (agreeAfter(1, 1) || agreeAfter(1, 0) || agreeAfter(0, 1));
}
