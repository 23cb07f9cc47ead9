import type { SimpleType } from '../../schema/types.ts';
import { checkColumnCount, limitExceeded, MAX_JSON_KEYS } from '../limits.ts';
import type { Observer } from './scanner.ts';

/** An object with more keys than this is a map: its keys are data. */
const MAX_STRUCT_FIELDS = 500;

/** What holds for the sample of a whole file. */
export class KeyFacts {
  keys = 0;
  /** One object has two keys that differ only in case. */
  caseClash = false;
  /** One object has the same key twice. */
  repeated = false;
}

/** The last use of a key in any of its spellings. */
interface LastUse {
  object: number;
  key: string;
}

/** Everything that was seen at one place in the records. */
export class Observed implements Observer {
  readonly scalars: SimpleType[] = [];
  elements?: Observed;
  members?: Map<string, Observed>;
  /** The values of the keys past MAX_STRUCT_FIELDS. */
  overflow?: Observed;
  private objects = 0;
  /** By key in lower case. Siblings that differ only in case share one entry. */
  private uses?: Map<string, LastUse>;
  private lastUse: LastUse = { object: 0, key: '' };
  private readonly facts: KeyFacts;
  private readonly isRecord: boolean;

  constructor(facts: KeyFacts, isRecord = false) {
    if (++facts.keys > MAX_JSON_KEYS) {
      throw limitExceeded(`The records have more than ${MAX_JSON_KEYS} distinct keys`);
    }
    this.facts = facts;
    this.isRecord = isRecord;
  }

  scalar(type: SimpleType): void {
    if (!this.scalars.includes(type)) this.scalars.push(type);
  }

  array(): Observed {
    return (this.elements ??= new Observed(this.facts));
  }

  object(): void {
    this.members ??= new Map();
    this.objects++;
  }

  member(key: string): Observed {
    const members = (this.members ??= new Map<string, Observed>());
    let member = members.get(key);
    if (!member) {
      if (this.isRecord) checkColumnCount(members.size + 1);
      else if (members.size >= MAX_STRUCT_FIELDS) return (this.overflow ??= new Observed(this.facts));
      // A copy, because V8 keeps the whole head of a file alive for as long as a slice of it lives.
      members.set(structuredClone(key), (member = this.newMember(key.toLowerCase())));
    }
    this.noteUse(member.lastUse, key);
    return member;
  }

  private newMember(lowerKey: string): Observed {
    const member = new Observed(this.facts);
    const uses = (this.uses ??= new Map<string, LastUse>());
    member.lastUse = uses.get(lowerKey) ?? member.lastUse;
    uses.set(lowerKey, member.lastUse);
    return member;
  }

  private noteUse(last: LastUse, key: string): void {
    if (last.object === this.objects) this.facts[last.key === key ? 'repeated' : 'caseClash'] = true;
    last.object = this.objects;
    last.key = key;
  }
}
