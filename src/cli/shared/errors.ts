import { asProblem } from '../../api/problem.ts';
import { ClusterError } from '../../kube/errors.ts';
import { note } from './output.ts';

export const EXIT = { done: 0, failed: 1, changesPending: 2, degraded: 3 } as const;

/** Ends a command. Its message is one line that names the cause and the cure. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.failed,
  ) {
    super(message);
  }
}

/** Prints one line on stderr, and returns the exit code. */
export function reportError(error: unknown): number {
  const isExpected = error instanceof CommandError || error instanceof ClusterError;
  note(`error: ${(isExpected ? error : asProblem(error)).message}`, 'red');
  return error instanceof CommandError ? error.exitCode : EXIT.failed;
}
