import { AwsError } from '../aws-error.js';

export const invalidInput = (message) => new AwsError('InvalidInputException', message);
export const notFound = (what) => new AwsError('EntityNotFoundException', `${what} not found.`);
export const alreadyExists = (what) => new AwsError('AlreadyExistsException', `${what} already exists.`);

/** A breach of the API model's own constraints. It fails a whole batch, not one item. */
export function violation(field, constraint) {
  const message = `1 validation error detected: Value at '${field}' failed to satisfy constraint: Member must ${constraint}`;
  return new AwsError('ValidationException', message);
}
