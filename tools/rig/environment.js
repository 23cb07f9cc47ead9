import { devNull } from 'node:os';

const USERS_OWN = /^(AWS_|KUBECONFIG$|KUBERNETES_|HELM_KUBE)/;

/** Variables that point AWS clients at a loopback endpoint, with dummy credentials and none of the user's files. */
export function awsVariables(endpoint) {
  if (new URL(endpoint).hostname !== '127.0.0.1') throw new Error(`${endpoint} is not a loopback endpoint`);
  return {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: 'testing',
    AWS_SECRET_ACCESS_KEY: 'testing',
    AWS_REGION: 'us-east-1',
    AWS_DEFAULT_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
  };
}

/** The same, as the settings of an SDK client. */
export function clientSettings(endpoint) {
  const { AWS_REGION, AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY } = awsVariables(endpoint);
  const credentials = { accessKeyId: AWS_ACCESS_KEY_ID, secretAccessKey: AWS_SECRET_ACCESS_KEY };
  return { endpoint, region: AWS_REGION, credentials };
}

/**
 * This process's environment without the user's AWS account and cluster.
 * With no endpoint, AWS calls go to a closed loopback port.
 */
export function isolatedEnvironment({ endpoint = 'http://127.0.0.1:1', kubeconfig = devNull } = {}) {
  const kept = Object.entries(process.env).filter(([name]) => !USERS_OWN.test(name));
  return {
    ...Object.fromEntries(kept),
    ...awsVariables(endpoint),
    KUBECONFIG: kubeconfig,
    NO_PROXY: '127.0.0.1',
    no_proxy: '127.0.0.1',
  };
}
