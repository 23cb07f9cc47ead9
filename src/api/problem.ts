/** Each reason why a resource is not ready. It is true where retrying cannot help, which sets the Stalled condition. */
const STALLS = {
  InvalidSpec: true,
  PartitionKeysMismatch: true,
  NotOwned: true,
  OwnershipConflict: true,
  UnsupportedTable: true,
  NotAllowed: true,
  TableTooLarge: true,
  MetadataConflict: true,
  MemberEdited: true,
  CatalogNotFound: false,
  DatabaseNotFound: false,
  DatabaseNotEmpty: false,
  BucketNotFound: false,
  QueueNotFound: false,
  NoData: false,
  UnreadableData: false,
  AmbiguousMetadata: false,
  AccessDenied: false,
  CredentialsUnavailable: false,
  Throttled: false,
  ConcurrentModification: false,
  QuotaExceeded: false,
  AwsUnavailable: false,
  AwsRejected: false,
  InternalError: false,
} as const;

export type ProblemReason = keyof typeof STALLS;

/** An expected failure of a whole pass. Its message is one line that names the cause and the cure. */
export class Problem extends Error {
  constructor(
    readonly reason: ProblemReason,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  get stalls(): boolean {
    return STALLS[this.reason];
  }
}

export function isProblem(error: unknown, reason: ProblemReason): error is Problem {
  return error instanceof Problem && error.reason === reason;
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}

/** Anything that is not a Problem is a bug in this program. */
export function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const message = `Unexpected error: ${messageOf(error)}. Please report this as a bug.`;
  return new Problem('InternalError', message, { cause: error });
}
