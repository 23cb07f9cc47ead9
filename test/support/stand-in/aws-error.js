const STATUS = {
  AccessDenied: 403,
  InvalidAccessKeyId: 403,
  InvalidObjectState: 403,
  SignatureDoesNotMatch: 403,
  NoSuchBucket: 404,
  NoSuchKey: 404,
  PreconditionFailed: 412,
  InvalidRange: 416,
  InternalError: 500,
  InternalFailure: 500,
  InternalServiceException: 500,
  NotImplemented: 501,
  ServiceUnavailable: 503,
  SlowDown: 503,
};

/** An error as a service reports it. As in the SDK, `name` is the code. */
export class AwsError extends Error {
  constructor(code, message = code, status = STATUS[code] ?? 400) {
    super(message);
    this.name = code;
    this.status = status;
  }
}
