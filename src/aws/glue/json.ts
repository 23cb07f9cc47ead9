// Glue's JSON for the partition calls. Apart from times, which travel as seconds, it has the SDK's own shape.
import { AttemptError, kindOfCode } from '../client/attempt-error.ts';
import type { DirectReply } from '../client/direct-request.ts';
import type { PartitionInput } from '../ports.ts';

const TIMES = ['CreationTime', 'LastAccessTime', 'LastAnalyzedTime'];
const KNOWN_ERRORS =
  /^(EntityNotFound|AlreadyExists|AccessDenied|InvalidInput|Validation|ConcurrentModification|ResourceNumberLimitExceeded)Exception$/;

interface PartitionRequest {
  PartitionInputList?: PartitionInput[];
  Entries?: { PartitionInput: PartitionInput }[];
}

function partitionJson(input: PartitionInput): object {
  const { Values, StorageDescriptor, Parameters, LastAccessTime, LastAnalyzedTime } = input;
  return {
    Values,
    StorageDescriptor,
    Parameters,
    LastAccessTime: LastAccessTime && LastAccessTime.getTime() / 1000,
    LastAnalyzedTime: LastAnalyzedTime && LastAnalyzedTime.getTime() / 1000,
  };
}

export function encodeRequest(input: PartitionRequest): Buffer {
  const PartitionInputList = input.PartitionInputList?.map(partitionJson);
  const Entries = input.Entries?.map((entry) => ({
    ...entry,
    PartitionInput: partitionJson(entry.PartitionInput),
  }));
  return Buffer.from(JSON.stringify({ ...input, PartitionInputList, Entries }));
}

function parseObject(body: Buffer): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(body.toString());
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

function knownError(
  { status, headers }: DirectReply,
  json: Record<string, unknown>,
): AttemptError | undefined {
  const type = headers['x-amzn-errortype'] ?? json.__type;
  const message = json.Message ?? json.message;
  const code = typeof type === 'string' ? /^(?:[^#:]*#)?(\w+)/.exec(type)?.[1] : undefined;
  if (!code) return undefined;
  const kind = kindOfCode(code, status);
  if (kind === 'refused' && !KNOWN_ERRORS.test(code)) return undefined;
  return new AttemptError(kind, code, typeof message === 'string' ? message : '', status);
}

/** Throws an AttemptError for the errors that it knows. Undefined for a reply that is better left to the SDK. */
export function decodeReply(reply: DirectReply): object | undefined {
  const json = parseObject(reply.body);
  if (json && reply.status !== 200) {
    const error = knownError(reply, json);
    if (error) throw error;
    return undefined;
  }
  for (const partition of (json?.Partitions ?? []) as Record<string, unknown>[]) {
    for (const field of TIMES) {
      const time = partition[field];
      if (typeof time === 'number') partition[field] = new Date(Math.round(time * 1000));
      else if (typeof time === 'string') partition[field] = new Date(time);
    }
  }
  return json;
}
