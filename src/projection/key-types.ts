/** Settings that an engine would refuse. The message starts with the setting's name. */
export class ProjectionError extends Error {}

/** Settings that Athena may well accept, but whose values cannot be worked out here. */
export class UncheckedProjection extends ProjectionError {
  constructor(
    message: string,
    /** An engine generates none but these, if that much is known. */
    readonly atMost?: KeyValues,
  ) {
    super(message);
  }
}

export interface KeyValues {
  /** Undefined if it is not known, as for an injected key, whose values come from the query. */
  count: number | undefined;
  /** How many slashes a value holds. */
  slashes: number;
  has(text: string): boolean;
  /** Whether some value starts with these whole folders, which end in a slash. */
  continues(folders: string): boolean;
}
