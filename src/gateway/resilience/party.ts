/** Who gets a share of an upstream, and who answers for a failure. Callers share first, and then each one's members. */
export interface Party {
  /** Its name in the config. */
  caller: string;
  /** A JWT's subject, or an anonymous client's network. Empty for an API key. */
  member: string;
}

export function keyOf({ caller, member }: Party): string {
  return `${caller}\n${member}`;
}
