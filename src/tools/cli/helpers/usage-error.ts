/** A command line that makes no sense, as opposed to work that failed. The exit code is 2. */
export class UsageError extends Error {}
