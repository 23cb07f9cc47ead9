import { createRequire } from 'node:module';

export interface Packages {
  'client-glue': typeof import('@aws-sdk/client-glue');
  'client-s3': typeof import('@aws-sdk/client-s3');
  'client-sqs': typeof import('@aws-sdk/client-sqs');
  'credential-provider-node': typeof import('@aws-sdk/credential-provider-node');
  'credential-providers': typeof import('@aws-sdk/credential-providers');
}

const require = createRequire(import.meta.url);

/** Loads a part of the SDK on first use. It is CommonJS, which import() would parse three times over. */
export function loadSdk<Name extends keyof Packages>(name: Name): Packages[Name] {
  // The SDK's notice about future Node versions would land in the middle of a command's output.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return require(`@aws-sdk/${name}`) as Packages[Name];
}

/** The SDK's reader of the environment and of ~/.aws/config. */
export function loadConfigReader(): typeof import('@smithy/core/config') {
  return require('@smithy/core/config') as typeof import('@smithy/core/config');
}
