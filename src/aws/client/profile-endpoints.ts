// The SDK takes a client's keys and region from its `profile`, but its endpoint from the profile that AWS_PROFILE
// names. So for a profile that is given as a setting, the endpoint is looked up here, in the SDK's order.
import { loadConfigReader } from './sdk.ts';

export interface EndpointConfig {
  endpoint?: string;
  ignoreConfiguredEndpointUrls?: boolean;
}

/** The part of a client's configuration that gives it the profile's endpoint. Without a service, the common one. */
export async function profileEndpoint(
  profile: string | undefined,
  service?: string,
): Promise<EndpointConfig> {
  if (!profile) return {};
  const { loadConfig, CONFIG_PREFIX_SEPARATOR: dot } = loadConfigReader();
  const isIgnored = loadConfig<string>(
    {
      environmentVariableSelector: (env) => env.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS || undefined,
      configFileSelector: (section) => section.ignore_configured_endpoint_urls,
      default: 'false',
    },
    { profile },
  );
  const configured = loadConfig<string | undefined>(
    {
      environmentVariableSelector: (env) =>
        (service && env[`AWS_ENDPOINT_URL_${service.toUpperCase()}`]) || env.AWS_ENDPOINT_URL || undefined,
      configFileSelector: (section, file) =>
        file?.[`services${dot}${section.services}`]?.[`${service}${dot}endpoint_url`] || section.endpoint_url,
      default: undefined,
    },
    { profile },
  );
  const endpoint = (await isIgnored()) === 'true' ? undefined : await configured();
  return { ignoreConfiguredEndpointUrls: true, ...(endpoint && { endpoint }) };
}
