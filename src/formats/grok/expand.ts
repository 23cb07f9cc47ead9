import { BASE_PATTERNS } from './base-patterns.ts';
import { READY_PATTERNS } from './ready-patterns.ts';
import { invalidPattern, parseDefinitions, type Token, tokenize } from './syntax.ts';

/** Characters, with repeats such as {8} written out: this bounds the memory that compiling takes. */
const MAX_EXPANDED_SIZE = 50_000;
const MAX_DEPTH = 100;
/** A Unicode class such as \pL compiles to hundreds of ranges. */
const UNICODE_CLASS_SIZE = 100;

const BASE = new Map(Object.entries(BASE_PATTERNS));
const READY = new Map(Object.entries(READY_PATTERNS));

export interface Capture {
  field: string;
  type?: string;
}

/** A stretch of the pattern that can be matched after those before it. */
export interface Part {
  text: string;
  source: string;
}

export interface Expansion {
  /** A regular expression whose numbered groups are the `captures`. */
  source: string;
  captures: Capture[];
  parts: Part[];
  /** The definitions that the SerDe must be given. */
  definitions: Map<string, string>;
}

interface Piece extends Part {
  size: number;
  /** For a named pattern that makes up several columns: its own parts. */
  inner?: Part[];
}

const sourceOf = (parts: readonly Part[]): string => parts.map((part) => part.source).join('');
const textOf = (parts: readonly Part[]): string => parts.map((part) => part.text).join('');
const sizeOf = (pieces: readonly Piece[]): number => pieces.reduce((sum, piece) => sum + piece.size, 0);

function partsOf(pieces: readonly Piece[]): Part[] {
  if (pieces.some((piece) => piece.text === '|')) {
    return [{ text: textOf(pieces), source: `(?:${sourceOf(pieces)})` }];
  }
  return pieces.flatMap((piece) => piece.inner ?? [piece]);
}

class Expander {
  readonly captures: Capture[] = [];
  readonly definitions = new Map<string, string>();
  private readonly custom: Map<string, string>;
  private readonly within: string[] = [];
  private size = 0;

  constructor(custom: Map<string, string>) {
    this.custom = custom;
  }

  pattern(text: string, depth: number): Piece[] {
    return this.sequence(tokenize(text).values(), depth, false);
  }

  private sequence(tokens: Iterator<Token, undefined>, depth: number, bracketed: boolean): Piece[] {
    if (depth > MAX_DEPTH) this.fail(`it is nested deeper than ${MAX_DEPTH} levels; flatten it`);
    const pieces: Piece[] = [];
    for (let token = tokens.next().value; token; token = tokens.next().value) {
      if (token.kind === 'close') return bracketed ? pieces : this.fail('a ) closes nothing; write \\)');
      if (token.kind === 'repeat') pieces.push(this.repeat(pieces.pop(), token));
      else if (token.kind === 'reference') pieces.push(this.reference(token, depth));
      else if (token.kind === 'open') pieces.push(this.group(token, tokens, depth));
      else pieces.push(this.atom(token.text));
    }
    return bracketed ? this.fail('a ( is never closed; close it, or write \\(') : pieces;
  }

  private atom(text: string): Piece {
    const unicodeClasses = text.match(/\\p/gi)?.length ?? 0;
    return { text, source: text, size: this.grow(text.length + unicodeClasses * UNICODE_CLASS_SIZE) };
  }

  private repeat(piece: Piece | undefined, token: Token & { kind: 'repeat' }): Piece {
    if (!piece) return this.fail(`${token.text} follows nothing; put \\ before it`);
    const size = piece.size + this.grow(piece.size * (token.times - 1) + 1);
    return { text: piece.text + token.text, source: piece.source + token.source, size };
  }

  private group(token: Token & { kind: 'open' }, tokens: Iterator<Token, undefined>, depth: number): Piece {
    const opening = this.capture(token) ?? token.source;
    const pieces = this.sequence(tokens, depth + 1, true);
    const size = sizeOf(pieces) + this.grow(1);
    return { text: `${token.text}${textOf(pieces)})`, source: `${opening}${sourceOf(pieces)})`, size };
  }

  private reference(token: Token & { kind: 'reference' }, depth: number): Piece {
    const definition = this.define(token.pattern);
    const opening = this.capture(token) ?? '(?:';
    const capturesBefore = this.captures.length;
    this.within.push(token.pattern);
    const pieces = this.pattern(definition, depth + 1);
    this.within.pop();
    const inner = this.captures.length > capturesBefore ? partsOf(pieces) : undefined;
    const size = sizeOf(pieces) + this.grow(1);
    return { text: token.text, source: `${opening}${sourceOf(pieces)})`, size, inner };
  }

  private define(name: string): string {
    if (this.within.includes(name)) {
      throw invalidPattern(
        `${name} refers to itself (${[...this.within, name].join(' > ')}); break the cycle`,
      );
    }
    const sent = this.custom.get(name) ?? READY.get(name);
    if (sent !== undefined) this.definitions.set(name, sent);
    return sent ?? BASE.get(name) ?? this.fail(`%{${name}} is not defined; add it to customPatterns`);
  }

  /** Opens a numbered group, unless the field is unnamed or has the name that the SerDe discards. */
  private capture({ field, type }: Partial<Capture>): string | undefined {
    if (field === undefined || field === 'UNWANTED') return undefined;
    this.captures.push({ field, type });
    return '(';
  }

  private grow(size: number): number {
    this.size += size;
    if (this.size > MAX_EXPANDED_SIZE) {
      throw invalidPattern(`it expands to more than ${MAX_EXPANDED_SIZE} characters; simplify it`);
    }
    return size;
  }

  private fail(cause: string): never {
    throw invalidPattern(`in ${this.within.at(-1) ?? 'logFormat'}, ${cause}`);
  }
}

/** Replaces every %{NAME} by its definition. Throws Problem('InvalidSpec'). */
export function expand(logFormat: string, customPatterns: string): Expansion {
  const expander = new Expander(parseDefinitions(customPatterns));
  const pieces = expander.pattern(logFormat, 0);
  const { captures, definitions } = expander;
  return { source: sourceOf(pieces), captures, parts: partsOf(pieces), definitions };
}
