import { messageOf } from '../../api/problem.ts';

export type ErrorKind =
  | 'throttled'
  /** A server error, a reset or a broken reply. */
  | 'transient'
  | 'timeout'
  /** No connection could be made. */
  | 'unreachable'
  /** A web page in place of a reply: what an emulator gives for a call that it lacks. */
  | 'unimplemented'
  | 'expired'
  /** The next attempt takes another way: another region, a corrected clock, or the SDK. */
  | 'rerouted'
  /** Trying again would change nothing. */
  | 'refused';

/** The code of an attempt for which the proxy opened no tunnel. */
export const PROXY_FAILED = 'ProxyFailed';

/** Why one attempt at a call failed. The retrier decides by its kind; a call that is given up throws CallFailed. */
export class AttemptError extends Error {
  constructor(
    readonly kind: ErrorKind,
    readonly code: string,
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** The attempt failed before it was sent, for want of credentials. */
export class CredentialsError extends Error {
  readonly underlying: AttemptError;

  constructor(
    cause: unknown,
    readonly source: { profile?: string; roleArn?: string },
  ) {
    super('no credentials');
    this.underlying = classifyError(cause);
  }
}

/** What the SDK and Node add to their errors. */
export interface ErrorDetails {
  name?: string;
  code?: unknown;
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
  $response?: { statusCode?: number; headers?: Record<string, string> };
}

const THROTTLED = /Throttl|^(SlowDown|TooManyRequests|RequestLimitExceeded)/;
const TRANSIENT =
  /^(Internal(Service|Server|Error|Failure)|ServiceUnavailable|OperationTimeout|RequestTimeout|ResourceNotReady|TimeoutError|IDPCommunicationError|FederationSourceRetryable)/;
const EXPIRED = /^(ExpiredToken|TokenRefreshRequired)/;
const BROKEN_CONNECTION = /^(ECONNRESET|ECONNABORTED|EPIPE|EAI_AGAIN|EMFILE|ERR_STREAM_PREMATURE_CLOSE|HPE_)/;
const NO_CONNECTION =
  /^(ECONNREFUSED|ENOTFOUND|E(HOST|NET)(UNREACH|DOWN)|EADDRNOTAVAIL|EPROTO|ERR_(TLS|SSL)_)|CERT|^UNABLE_TO_/;

/** Judges an error code of AWS, from a reply or from one item of a batch. */
export function kindOfCode(code: string, status = 400): ErrorKind {
  if (THROTTLED.test(code) || status === 429) return 'throttled';
  if (EXPIRED.test(code)) return 'expired';
  if (status === 501) return 'unimplemented';
  return TRANSIENT.test(code) || status >= 500 || status === 408 ? 'transient' : 'refused';
}

/** The SDK keeps only the text of an error that comes from another realm, as Node's do inside a VM. */
function codeInMessage(message: string): string | undefined {
  return /(socket hang up|: aborted)$/.test(message) ? 'ECONNRESET' : /\bE[A-Z_]{4,}\b/.exec(message)?.[0];
}

export function classifyError(error: unknown): AttemptError {
  if (error instanceof AttemptError) return error;
  if (error instanceof CredentialsError) return error.underlying;
  const { name = 'Error', $metadata, $response } = (error ?? {}) as ErrorDetails;
  const status = $metadata?.httpStatusCode ?? $response?.statusCode;
  const message = (messageOf(error).split('\n', 1)[0] ?? '').replace(/^AWS SDK error wrapper for /, '');
  const code = (error as ErrorDetails | undefined)?.code ?? (status ? undefined : codeInMessage(message));
  if (typeof code === 'string') {
    if (BROKEN_CONNECTION.test(code)) return new AttemptError('transient', code, message);
    if (NO_CONNECTION.test(code)) return new AttemptError('unreachable', code, message);
    if (code === 'ETIMEDOUT') return new AttemptError('timeout', code, message);
  }
  if ($metadata?.clockSkewCorrected) return new AttemptError('rerouted', name, message, status);
  const isPage = $response?.headers?.['content-type']?.startsWith('text/html');
  if (status !== undefined && (status < 300 || name === 'SyntaxError' || isPage)) {
    const kind = status === 500 ? 'unimplemented' : status < 300 ? 'transient' : kindOfCode('', status);
    return new AttemptError(kind, `HTTP ${status}`, 'the reply is not one of this service', status);
  }
  return new AttemptError(kindOfCode(name, status), name, message, status);
}
