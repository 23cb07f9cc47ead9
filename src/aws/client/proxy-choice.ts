import { BlockList, isIP } from 'node:net';

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** A proxy cannot reach these for us. They include the addresses at which EC2, ECS and EKS hand out credentials. */
const ALWAYS_DIRECT = ['localhost', '127.0.0.0/8', '::1', '169.254.0.0/16', 'fe80::/10', 'fd00:ec2::/32'];

type Rule = (host: string, port: number) => boolean;

function addressRule(address: string, bits: string | undefined): Rule {
  const family = familyOf(address);
  const longest = family === 'ipv6' ? 128 : 32;
  const range = new BlockList();
  range.addSubnet(address, Math.min(Number(bits ?? longest), longest), family);
  return (host) => isIP(host) !== 0 && range.check(host, familyOf(host));
}

function hostRule(text: string): Rule {
  if (text === '*') return () => true;
  const [, address = '', bits] = /^\[?([^\]/]*)\]?(?:\/(\d+))?$/.exec(text) ?? [];
  if (isIP(address)) return addressRule(address, bits);
  const domain = text.replace(/^\*?\.|\.$/g, '');
  return (host) => host === domain || host.endsWith(`.${domain}`);
}

function ruleOf(entry: string): Rule {
  const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const matches = hostRule(name);
  return (host, port) => matches(host, port) && (onlyPort === undefined || Number(onlyPort) === port);
}

/** Tells which hosts are reached without the proxy, from a list as NO_PROXY holds it. */
export function directHosts(noProxy = ''): Rule {
  const entries = noProxy
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const rules = [...ALWAYS_DIRECT, ...entries].map(ruleOf);
  return (host, port) => rules.some((rule) => rule(host.toLowerCase().replace(/\.$/, ''), port));
}
