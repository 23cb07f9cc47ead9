const S3_URL = /^s3[an]?:\/\/([a-z0-9._-]+(?:\/.*)?)$/s;
const MAX_DECODINGS = 4;

/** Whether the whole text matches. `*` stands for any text, and nothing else is special. */
export function matchesGlob(glob: string, text: string): boolean {
  const [first = '', ...rest] = glob.split('*');
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return position <= text.length - last.length && text.endsWith(last);
}

/**
 * Whether the URL is a folder that the glob names, or lies beneath one. S3 takes a key literally, while
 * engines may decode it, resolve `..` or expand globs, so it has to stay inside however it is read.
 */
export function covers(glob: string, url: string): boolean {
  const path = S3_URL.exec(url)?.[1];
  // Hadoop expands braces, and takes a comma to start a further path.
  if (path === undefined || /[{\p{Cc}]|:\/\/|,\//u.test(path) || canClimb(path)) return false;
  const names = path.split('/');
  return grantedNames(glob).every((pattern, depth) => matchesName(pattern, names[depth] ?? ''));
}

/** Whether some reading of the path has `.` or `..` as a folder. */
export function canClimb(path: string): boolean {
  const decoded = fullyDecoded(path);
  return decoded === undefined || decoded.split(/[/\\?#]/).some((name) => /^\.\.?$/.test(name.trim()));
}

/** The bucket, then the folders. A closing `/`, `/*` or `/**` adds nothing: what is beneath is granted anyway. */
function grantedNames(glob: string): string[] {
  const names = glob.replace(/^s3:\/\//, '').split('/');
  while (names.length > 1 && /^\**$/.test(names.at(-1)!)) names.pop();
  return names;
}

function matchesName(pattern: string, name: string): boolean {
  if (!pattern.includes('*')) return name === pattern;
  // A name that is empty, or that some reader would split or cut short, shifts the folders after it.
  const isOneName = /^[^/\\?#]+$/.test(fullyDecoded(name) ?? '');
  return isOneName && matchesGlob(pattern, name);
}

/** Undefined if it is encoded more often than any honest writer would. */
function fullyDecoded(text: string): string | undefined {
  let current = text;
  for (let round = 0; round <= MAX_DECODINGS; round++) {
    const next = current.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );
    if (next === current) return current;
    current = next;
  }
  return undefined;
}
