import type { Finding } from '../../findings/finding.ts';
import type { HiveType, SimpleName } from '../../schema/types.ts';
import { decimalType, leftOut, ODD_DECIMAL } from '../binary/notes.ts';
import type { Annotation, Element } from './elements.ts';

/** Without a type, the column is left out. */
interface Leaf {
  type?: HiveType;
  note?: Finding;
}

const STORED_AS: Record<NonNullable<Element['physical']>, SimpleName> = {
  boolean: 'boolean',
  int32: 'int',
  int64: 'bigint',
  int96: 'timestamp',
  float: 'float',
  double: 'double',
  bytes: 'binary',
  fixed: 'binary',
};

export const NEW_TYPE: Finding = {
  code: 'UnsupportedType',
  message:
    'a geospatial, variant or newer logical type, for which Trino refuses the whole file, and Athena may. Write it as plain binary or a string',
};

function integer({ bits = 32, signed }: Annotation, stored: SimpleName): Leaf {
  if (stored !== 'int') return { type: { kind: stored } };
  const needed = signed ? bits : bits * 2;
  return {
    type: { kind: needed <= 8 ? 'tinyint' : needed <= 16 ? 'smallint' : needed <= 32 ? 'int' : 'bigint' },
  };
}

function decimal({ precision = 0, scale = 0 }: Annotation): Leaf {
  const type = decimalType(precision, scale);
  return type ? { type } : { note: ODD_DECIMAL };
}

function raw(stored: SimpleName, what: string, cure: string): Leaf {
  const message = `Athena has no ${what} type, so it reads the stored ${stored}. Write it as ${cure}`;
  return { type: { kind: stored }, note: { code: 'UnsupportedType', message } };
}

/** The type that an engine reads a primitive as. */
export function leafType({ physical = 'bytes', annotation }: Element): Leaf {
  const stored = STORED_AS[physical];
  switch (annotation?.kind) {
    case 'string':
    case 'date':
    case 'timestamp':
      return { type: { kind: annotation.kind } };
    case 'integer':
      return integer(annotation, stored);
    case 'decimal':
      return decimal(annotation);
    case 'time':
      if (stored === 'int') return { note: leftOut('a time of day in milliseconds', 'Write it as a string') };
      return raw(stored, 'time-of-day', 'a string or a timestamp');
    case 'float16':
      return raw(stored, '16-bit float', 'a float');
    case 'uuid':
      return raw(stored, 'UUID column', 'a string');
    case 'interval':
      return raw(stored, 'interval column', 'a number');
    case 'geometry':
    case 'geography':
    case 'unknown':
      return { type: { kind: stored }, note: NEW_TYPE };
    default:
      return { type: { kind: stored } };
  }
}
