import { createContext, Script } from 'node:vm';
import { type IonType, makeReader, type Reader } from 'ion-js';
import { FileRefused } from '../format.ts';
import { checkColumnCount, limitExceeded, MAX_NESTING } from '../limits.ts';
import { corrupt } from './frame.ts';

/** A head that grew for one long record may hold very many short ones. */
const ENOUGH = 256 * 1024;
const MAX_SECONDS = 5;

/** What all the values at one path have been. */
export interface Values {
  /** The field's name, as it was first spelled. */
  name: string;
  /** Ion's type names, with those that Hive does not tell apart folded into one. */
  kinds: Set<string>;
  /** By name in lower case, which is how the SerDe finds them. */
  fields: Map<string, Values>;
  element?: Values;
  /** Whether one struct held this field twice. */
  repeated: boolean;
  /** The range of the integers, and the most digits before and after the point of any exact number. */
  min: bigint;
  max: bigint;
  wholeDigits: number;
  scale: number;
}

const SAME_KIND: Partial<Record<string, string>> = { symbol: 'string', clob: 'blob', sexp: 'list' };

function newValues(name: string): Values {
  const numbers = { min: 0n, max: 0n, wholeDigits: 0, scale: 0 };
  return { name, kinds: new Set(), fields: new Map(), repeated: false, ...numbers };
}

function addDigits(values: Values, coefficient: bigint, exponent: number): void {
  if (coefficient === 0n) return;
  const digits = (coefficient < 0n ? -coefficient : coefficient).toString();
  let significant = digits.length;
  while (digits[significant - 1] === '0') significant--;
  values.wholeDigits = Math.max(values.wholeDigits, digits.length + exponent);
  values.scale = Math.max(values.scale, significant - digits.length - exponent);
}

function addInteger(values: Values, integer: bigint): void {
  if (integer < values.min) values.min = integer;
  if (integer > values.max) values.max = integer;
  addDigits(values, integer, 0);
}

export class RecordReader {
  readonly row = newValues('');
  count = 0;
  /** Where the last record ended. */
  end = 0;
  /** Whether values were left unread. */
  stoppedEarly = false;
  private readonly reader: Reader;
  private paths = 0;

  constructor(source: string | Buffer) {
    this.reader = makeReader(source);
  }

  /** Throws FileRefused. The parser's own messages are not passed on, as they quote the data. */
  read(): void {
    try {
      withinTimeLimit(() => this.records());
    } catch (error) {
      if (error instanceof FileRefused) throw error;
      if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') {
        throw corrupt(`in record ${this.count + 1}, or needs a shared symbol table`);
      }
      throw limitExceeded(`The first records take more than ${MAX_SECONDS} seconds to parse`);
    }
  }

  private records(): void {
    for (let type = this.reader.next(); type; type = this.reader.next()) {
      // Binary padding also reads as a null.
      if (this.reader.isNull()) continue;
      if (type.name !== 'struct') {
        const message = `Top-level value ${this.count + 1} is an Ion ${type.name}, and only structs are rows. Write one struct for each row, or correct format.`;
        throw new FileRefused('UnreadableFile', message);
      }
      this.stoppedEarly = this.end > ENOUGH;
      if (this.stoppedEarly) return;
      this.struct(this.row, 0);
      this.count++;
      this.end = this.reader.position();
    }
  }

  private value(values: Values, type: IonType, depth: number): void {
    if (depth > MAX_NESTING) throw limitExceeded(`Values are nested deeper than ${MAX_NESTING} levels`);
    const kind = SAME_KIND[type.name] ?? type.name;
    // A typed null counts: the SerDe checks its type too.
    if (kind !== 'null') values.kinds.add(kind);
    if (this.reader.isNull()) return;
    if (kind === 'struct') this.struct(values, depth + 1);
    else if (kind === 'list') this.list(values, depth + 1);
    else if (kind === 'int') addInteger(values, this.reader.bigIntValue() ?? 0n);
    else if (kind === 'decimal') {
      const decimal = this.reader.decimalValue();
      if (decimal) addDigits(values, decimal.getCoefficient(), decimal.getExponent());
    }
  }

  private struct({ fields }: Values, depth: number): void {
    const seen = new Set<Values>();
    this.eachChild((type) => {
      const name = this.reader.fieldName() ?? '';
      const key = name.toLowerCase();
      if (!fields.has(key)) checkColumnCount(++this.paths);
      const field = fields.get(key) ?? newValues(name);
      fields.set(key, field);
      field.repeated ||= seen.has(field);
      seen.add(field);
      this.value(field, type, depth);
    });
  }

  private list(values: Values, depth: number): void {
    this.eachChild((type) => {
      if (!values.element) checkColumnCount(++this.paths);
      this.value((values.element ??= newValues('')), type, depth);
    });
  }

  private eachChild(visit: (type: IonType) => void): void {
    this.reader.stepIn();
    for (let type = this.reader.next(); type; type = this.reader.next()) visit(type);
    this.reader.stepOut();
  }
}

const sandbox = createContext({});
const runWork = new Script('work()');

/** ion-js takes quadratic time on huge numbers and on chains of symbol tables, and cannot be asked to stop. */
function withinTimeLimit(work: () => void): void {
  sandbox.work = work;
  try {
    runWork.runInContext(sandbox, { timeout: MAX_SECONDS * 1000, displayErrors: false });
  } finally {
    sandbox.work = undefined;
  }
}
