import { RE2JS } from 're2js';

export class GlobError extends Error {}

const TOKEN = /(?<=^|[/{,])\*\*\/|\*\*|\\.|\[!?[^\]]+\]|./gsu;

function translate(glob: string): string {
  let openGroups = 0;
  const translateToken = (token: string): string => {
    if (token === '**/') return '(?:.*/)?';
    if (token === '**') return '.*';
    if (token === '*') return '[^/]*';
    if (token === '?') return '[^/]';
    if (token === ',' && openGroups > 0) return '|';
    if (token === '{' || (token === '}' && openGroups > 0)) {
      openGroups += token === '{' ? 1 : -1;
      return token === '{' ? '(?:' : ')';
    }
    if (token === '[') throw new GlobError('a [ is not closed: close it, or write \\[');
    if (token.startsWith('[')) {
      return `[${token
        .slice(1, -1)
        .replace(/[\\^[]/g, '\\$&')
        .replace(/^!/, '^/')}]`;
    }
    return RE2JS.quote(token.length > 1 && token.startsWith('\\') ? token.slice(1) : token);
  };
  const pattern = glob.replace(TOKEN, translateToken);
  if (openGroups > 0) throw new GlobError('a { is not closed: close it, or write \\{');
  return pattern;
}

function compile(source: string): (path: string) => boolean {
  let pattern: RE2JS;
  try {
    pattern = RE2JS.compile(source, RE2JS.DOTALL);
  } catch (cause) {
    throw new GlobError('a [range] is not valid: write it from low to high', { cause });
  }
  return (path) => pattern.matches(path);
}

const translateFolder = (glob: string): string => translate(glob.replace(/^\/|\/(\*\*)?$/g, ''));

/**
 * Tests paths against globs in a crawler's dialect, where `**.csv` crosses folders too. What matches a folder
 * excludes all that it holds. RE2 runs in linear time, so no glob can stall the process. Throws GlobError.
 */
export function compileExclusions(globs: readonly string[]): (path: string) => boolean {
  return compile(`(?:${globs.map(translateFolder).join('|')})(?:/.*)?`);
}

/** The same dialect, but a glob takes in what a folder holds only if it ends in `/**`. Throws GlobError. */
export function compileFolderGlob(glob: string): (path: string) => boolean {
  return /\/\*\*$/.test(glob) ? compileExclusions([glob]) : compile(translateFolder(glob));
}

export const escapeGlob = (name: string): string => name.replace(/[\\*?[\]{}]/g, '\\$&');
