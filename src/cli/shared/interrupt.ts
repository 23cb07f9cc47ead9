import { constants } from 'node:os';
import { CommandError } from './errors.ts';

/** Aborts on Ctrl-C or SIGTERM, with a CommandError as its reason. A second signal ends the process at once. */
export function interruptSignal(message = 'Interrupted.'): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => controller.abort(new CommandError(message, 128 + constants.signals[name])));
  }
  return controller.signal;
}
