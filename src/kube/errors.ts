/** An expected failure to use the cluster. Its message is one line, fit to show as it is. */
export class ClusterError extends Error {
  constructor(
    message: string,
    /** The HTTP status, if the API server answered. */
    readonly status?: number,
  ) {
    super(message);
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof ClusterError && error.status !== undefined && statuses.includes(error.status);
}

/** For `catch`: a missing object becomes undefined. */
export function unlessMissing(error: unknown): undefined {
  if (!hasStatus(error, 404)) throw error;
  return undefined;
}
