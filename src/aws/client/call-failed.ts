import { plainText } from '../../api/plain-text.ts';
import { Problem, type ProblemReason } from '../../api/problem.ts';
import type { AwsCall } from '../ports.ts';
import { type AttemptError, classifyError, CredentialsError, PROXY_FAILED } from './attempt-error.ts';

const NAMED_ACTION = /perform: ([\w-]+:\w+)/;

/** What a call is, for counting it and for wording its failure. */
export interface Call {
  service: AwsCall['service'];
  operation: string;
  /** As it reads in a sentence: `table sales.orders`, `s3://bucket/key`. */
  target: string;
  /** Time that it may take beyond the usual limit. */
  extraMs?: number;
  /** The cure for a denial that names no action, where that is more than to allow the call's own. */
  deniedCure?: string;
}

const isFromLakeFormation = ({ code, message }: AttemptError): boolean =>
  code.includes('AccessDenied') && /Lake ?Formation/i.test(message) && !NAMED_ACTION.test(message);

/** A call that will not be tried again. `code` is AWS's error code, which `failedWith` tests for. */
export class CallFailed extends Problem {
  readonly code: string;
  readonly status: number | undefined;
  readonly byLakeFormation: boolean;

  constructor(reason: ProblemReason, message: string, reply?: AttemptError) {
    // The SDK's error is not kept as the cause: it can hold the signed request.
    super(reason, plainText(message, 1000));
    this.code = reply?.code ?? '';
    this.status = reply?.status;
    this.byLakeFormation = reply !== undefined && isFromLakeFormation(reply);
  }
}

export function failedWith(error: unknown, ...codes: string[]): error is CallFailed {
  return error instanceof CallFailed && codes.includes(error.code);
}

type Wording = [reason: ProblemReason, cause: string, cure: string];

const IAM_ACTIONS: Record<string, string> = {
  BatchUpdatePartition: 'BatchUpdatePartition and glue:UpdatePartition',
  DeleteMessageBatch: 'DeleteMessage',
  ChangeMessageVisibilityBatch: 'ChangeMessageVisibility',
};
const BAD_CREDENTIALS =
  /^(InvalidAccessKeyId|InvalidClientTokenId|UnrecognizedClient|InvalidToken|InvalidSecurity|MissingAuthenticationToken|AuthorizationHeaderMalformed)|Signature/;
const SECRETS =
  /\b(AKIA|ASIA)[A-Z0-9]{12,}|[\w+/=-]{100,}|(?<=(security-token|Signature|Credential)[=:] ?)\S+/gi;

function quote({ code, message }: AttemptError): string {
  const text = plainText(message.replace(SECRETS, '[hidden]').replace(/\.$/, ''), 400);
  if (code === 'Error') return text;
  return text === '' || text.includes(code) ? text || code : `${code}: ${text}`;
}

function lakeFormationGrant(operation: string, message: string): string {
  if (/permission\(s\) on s3:/i.test(message)) return 'DATA_LOCATION_ACCESS on the S3 location';
  if (operation === 'CreateDatabase') return 'CREATE_DATABASE on the catalog';
  if (operation === 'CreateTable') return 'CREATE_TABLE on the database';
  const resource = operation.includes('Database') ? 'the database' : 'the table';
  if (operation.includes('Get')) return `DESCRIBE on ${resource}`;
  if (operation === 'DeleteTable' || operation === 'DeleteDatabase') return `DROP on ${resource}`;
  return `${operation.startsWith('Batch') ? 'ALTER, INSERT and DELETE' : 'ALTER'} on ${resource}`;
}

/** Lake Formation denies these reads for an entry that does not exist, too. */
const IF_MISSING: Record<string, string> = {
  GetDatabase: 'If the database does not exist, create it',
  GetTable: 'If the table does not exist, grant CREATE_TABLE on its database',
};

function accessDeniedWording({ service, operation, deniedCure }: Call, error: AttemptError): Wording {
  if (isFromLakeFormation(error)) {
    const grant = `Grant the role ${lakeFormationGrant(operation, error.message)}`;
    const cure = operation in IF_MISSING ? `${grant}. ${IF_MISSING[operation]}` : grant;
    return ['AccessDenied', `Lake Formation denied it (${quote(error)})`, cure];
  }
  const named = NAMED_ACTION.exec(error.message)?.[1];
  const allow = `Allow ${named ?? `${service}:${IAM_ACTIONS[operation] ?? operation}`} in the role's IAM policy`;
  return ['AccessDenied', `access is denied (${quote(error)})`, named ? allow : (deniedCure ?? allow)];
}

function refusalWording(call: Call, error: AttemptError): Wording {
  const { code, message } = error;
  if (message === 'Region is missing') {
    return ['CredentialsUnavailable', 'no AWS region is set', "Set AWS_REGION, or the GlueCatalog's region"];
  }
  // AWS answers a bad signature by quoting the request, session token included, so only the code is shown.
  if (BAD_CREDENTIALS.test(code)) {
    const cure = 'Check the access key, the secret, the region and the clock';
    return ['CredentialsUnavailable', `AWS does not accept the credentials (${code})`, cure];
  }
  if (code === 'NoSuchBucket') {
    return ['BucketNotFound', 'the bucket does not exist', 'Create it, or correct the location'];
  }
  if (/QueueDoesNotExist|NonExistentQueue/.test(code)) {
    const cure = "Create it, or correct the GlueCatalog's eventQueueUrl";
    return ['QueueNotFound', 'the queue does not exist', cure];
  }
  if (code === 'InvalidObjectState') return ['AwsRejected', 'the object is archived', 'Restore it'];
  if (code.startsWith('KMS.') && !code.includes('AccessDenied')) {
    const cure = 'Enable or restore the key, or write the data again with another';
    return ['AccessDenied', `its KMS key cannot be used (${quote(error)})`, cure];
  }
  if (code === 'InvalidRequest' && /Server.Side.Encryption/i.test(message)) {
    const cure = 'Write it again with SSE-S3 or SSE-KMS, or exclude it';
    return ['AccessDenied', 'the object is encrypted with a key that only its writer has (SSE-C)', cure];
  }
  if (code.includes('AccessDenied') || error.status === 403) return accessDeniedWording(call, error);
  if (/LimitExceeded|OverLimit/.test(code)) {
    const cure = 'Delete what is unused (old table versions count), or raise the quota in Service Quotas';
    return ['QuotaExceeded', `a quota is used up (${quote(error)})`, cure];
  }
  if (/^(ConcurrentModification|Conflict|AlreadyExists|VersionMismatch)/.test(code)) {
    return ['ConcurrentModification', `another change is in the way (${quote(error)})`, 'Try again'];
  }
  if (code === 'GlueEncryptionException') {
    return ['AccessDenied', quote(error), "Let the role use the catalog's KMS key"];
  }
  return ['AwsRejected', quote(error), 'Correct what it names in the spec or the AWS settings'];
}

function unreachableCure({ code }: AttemptError): string {
  if (code === PROXY_FAILED) return 'Check HTTPS_PROXY and HTTP_PROXY, or add the host to NO_PROXY';
  return /SELF_SIGNED|^UNABLE_TO_/.test(code)
    ? 'If a private authority signed its certificate, name that one in AWS_CA_BUNDLE'
    : 'Check the region, the endpoint URL and the network';
}

function wording(call: Call, error: AttemptError): Wording {
  switch (error.kind) {
    case 'throttled': {
      const cure = 'Try again later, or run fewer passes at once';
      return ['Throttled', `AWS kept throttling it (${error.code})`, cure];
    }
    case 'expired':
      return ['CredentialsUnavailable', 'the session token has expired', 'Renew the credentials'];
    case 'unreachable':
      return ['AwsUnavailable', `the endpoint cannot be reached (${quote(error)})`, unreachableCure(error)];
    case 'unimplemented': {
      const cure = 'If it is an emulator such as moto, it may lack this call: check its log';
      return ['AwsRejected', `the endpoint gave no AWS reply (${error.code})`, cure];
    }
    case 'timeout': {
      const cure = 'Check the network, or raise GLUE_CATALOG_AWS_TIMEOUT_MS';
      return ['AwsUnavailable', `it timed out (${error.message})`, cure];
    }
    case 'transient':
      return ['AwsUnavailable', `it kept failing (${quote(error)})`, 'Try again later'];
    case 'rerouted':
    case 'refused':
      return refusalWording(call, error);
  }
}

function failed(call: Call, [reason, cause, cure]: Wording, reply?: AttemptError): CallFailed {
  const action = `${call.service}:${call.operation} on ${plainText(call.target, 300)}`;
  return new CallFailed(reason, `${action} failed: ${cause}. ${cure}.`, reply);
}

function credentialsWording(call: Call, { underlying: error, source }: CredentialsError): Wording {
  const { roleArn, profile } = source;
  if (roleArn) {
    const [reason, cause, cure] = wording(call, error);
    const trust =
      NAMED_ACTION.exec(error.message)?.[1] === 'sts:TagSession'
        ? "Allow sts:TagSession in its trust policy and in the caller's own policy, because EKS Pod Identity passes tags on"
        : "Allow sts:AssumeRole on it, and check its trust policy and the GlueCatalog's externalId";
    return [
      reason,
      `the role ${roleArn} cannot be assumed: ${cause}`,
      reason === 'AccessDenied' ? trust : cure,
    ];
  }
  // A credential process's output can be quoted in the SDK's message.
  const detail = /any providers|credential_process|Command failed/.test(error.message)
    ? ''
    : ` (${quote(error)})`;
  return [
    'CredentialsUnavailable',
    `no AWS credentials were found${profile ? ` in the profile ${profile}` : ''}${detail}`,
    'Set AWS_PROFILE or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give the pod an IAM role',
  ];
}

/** Words the last error of a call as one line: the action, the target, the cause and the cure. */
export function explainFailure(call: Call, error: unknown): CallFailed {
  if (error instanceof CredentialsError) return failed(call, credentialsWording(call, error));
  const last = classifyError(error);
  return failed(call, wording(call, last), last);
}
