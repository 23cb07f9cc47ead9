import { AwsError } from './aws-error.js';
import { accessKeyOf, SECRET } from './signature.js';
import { elements, xmlReply } from './xml.js';

export const ACCOUNT = '123456789012';
const namespace = 'https://sts.amazonaws.com/doc/2011-06-15/';

export function createSts(settings) {
  const sessions = new Map();

  function AssumeRole({ RoleArn, RoleSessionName, DurationSeconds = 3600 }) {
    const [, partition, account, role] = /^arn:([\w-]+):iam::(\d{12}):role\/(.+)$/.exec(RoleArn) ?? [];
    if (!role) throw new AwsError('ValidationError', `${RoleArn} is invalid`);
    if (!/^[\w+=,.@-]{2,64}$/.test(RoleSessionName ?? '')) {
      throw new AwsError('ValidationError', `Value '${RoleSessionName}' at 'roleSessionName' is invalid`);
    }
    if (settings.podIdentity && !settings.podIdentity.mayTag.includes(RoleArn)) {
      throw new AwsError(
        'AccessDenied',
        `User: pod is not authorized to perform: sts:TagSession on resource: ${RoleArn}`,
      );
    }
    const AccessKeyId = `session${sessions.size + 1}`;
    const expires = Date.now() + 1000 * (settings.sessionSeconds ?? DurationSeconds);
    const Arn = `arn:${partition}:sts::${account}:assumed-role/${role}/${RoleSessionName}`;
    sessions.set(AccessKeyId, { roleArn: RoleArn, expires, identity: { Account: account, Arn } });
    const Expiration = new Date(expires).toISOString();
    return {
      Credentials: { AccessKeyId, SecretAccessKey: SECRET, SessionToken: 'testing', Expiration },
      AssumedRoleUser: { Arn, AssumedRoleId: `${AccessKeyId}:${RoleSessionName}` },
    };
  }

  function GetCallerIdentity(_input, accessKey) {
    const user = { Account: ACCOUNT, Arn: `arn:aws:iam::${ACCOUNT}:user/testing` };
    return { UserId: accessKey, ...(sessions.get(accessKey)?.identity ?? user) };
  }

  return {
    codes: { throttle: 'Throttling', signature: 'SignatureDoesNotMatch', expired: 'ExpiredToken' },
    session: (accessKey) => sessions.get(accessKey),
    parse(message) {
      const { Action, ...input } = Object.fromEntries(new URLSearchParams(message.body.toString()));
      delete input.Version;
      return { operation: Action, input, accessKey: accessKeyOf(message) };
    },
    apply({ operation, input, accessKey }) {
      const run = { AssumeRole, AssumeRoleWithWebIdentity: AssumeRole, GetCallerIdentity }[operation];
      if (!run) throw new AwsError('InvalidAction', `The stand-in has no STS operation ${operation}`);
      const result = elements({ [`${operation}Result`]: run(input, accessKey) });
      return xmlReply(`${operation}Response`, result, { namespace });
    },
    errorReply({ name, message, status }) {
      const content = elements({ Error: { Type: 'Sender', Code: name, Message: message } });
      return xmlReply('ErrorResponse', content, { status, namespace });
    },
  };
}
