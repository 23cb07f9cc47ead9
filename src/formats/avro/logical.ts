import type { FormatOptions } from '../../api/format-options.ts';
import type { Finding } from '../../findings/finding.ts';
import { MAX_TEXT_LENGTH } from '../../schema/types.ts';
import { decimalType } from '../binary/notes.ts';
import type { AvroType, Logical } from './model.ts';

/** Which logical types count. `literal` is for a table's own schema, where each was put or left on purpose. */
export type Dialect = NonNullable<FormatOptions['version']> | 'hive' | 'literal';

const FIXED_DECIMAL: Finding = {
  code: 'UnsupportedType',
  message:
    'a decimal stored as fixed, which Hive and Trino read only as binary. Write it as a decimal stored as bytes',
};
const WIDE_DECIMAL: Finding = {
  code: 'UnsupportedType',
  message:
    'read as binary, because Athena has no decimal of this precision and scale. Write it with at most 38 digits',
};

const whole = (value: unknown): number => (Number.isInteger(value) ? (value as number) : 0);

function decimal(
  kind: AvroType['kind'],
  json: Record<string, unknown>,
  dialect: Dialect,
): { logical?: Logical; note?: Finding } {
  const precision = whole(json.precision);
  const scale = whole(json.scale);
  if (!decimalType(precision, scale)) return { note: WIDE_DECIMAL };
  if (kind === 'fixed' && dialect === 'hive') return { note: FIXED_DECIMAL };
  return {
    logical: { logicalType: 'decimal', precision, scale },
    note: kind === 'fixed' ? FIXED_DECIMAL : undefined,
  };
}

/** Any other logical type is read as its underlying type, as Avro's specification asks. */
export function logicalOf(
  kind: AvroType['kind'],
  json: Record<string, unknown>,
  dialect: Dialect,
): { logical?: Logical; note?: Finding } {
  const { logicalType } = json;
  if (dialect === '1.7') return {};
  if (logicalType === 'decimal' && (kind === 'bytes' || kind === 'fixed')) {
    return decimal(kind, json, dialect);
  }
  if (logicalType === 'date' && kind === 'int') return { logical: { logicalType } };
  if (logicalType === 'timestamp-millis' && kind === 'long') return { logical: { logicalType } };
  if (dialect === '1.8') return {};
  if (logicalType === 'timestamp-micros' && kind === 'long') return { logical: { logicalType } };
  if ((logicalType === 'char' || logicalType === 'varchar') && kind === 'string') {
    const maxLength = whole(json.maxLength);
    if (maxLength >= 1 && maxLength <= MAX_TEXT_LENGTH[logicalType]) {
      return { logical: { logicalType, maxLength } };
    }
  }
  return {};
}
