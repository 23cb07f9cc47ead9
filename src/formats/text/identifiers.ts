import type { HiveType } from '../../schema/types.ts';

const POSTAL_CODE = /(^|_)(zip|zip_?code|post(al)?_?code|fips)$/;
const ACCOUNT = /(account|account_?id|owner_?id)$/;

/** An inferred type as string, remembering what its values parse as. A pinned or published type stays. */
export function asText(type: HiveType): HiveType {
  if (type.kind === 'string' || !('parsesAs' in type)) return type;
  return { ...type, kind: 'string', parsesAs: [type.kind, ...(type.parsesAs ?? [])] };
}

/** Whether a column of digits is a code that may start with a zero tomorrow. An AWS account is too long for an int. */
export function isIdentifier(name: string, type: HiveType): boolean {
  if (type.kind !== 'bigint') return false;
  return POSTAL_CODE.test(name) || (ACCOUNT.test(name) && !type.parsesAs?.includes('int'));
}
