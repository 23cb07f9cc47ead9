/** A folder in S3. The prefix is empty or ends in a slash, so `sales` never takes in `sales-old`. */
export interface Location {
  bucket: string;
  prefix: string;
}

/** One spelling for a folder: Hadoop's s3a and s3n become s3, and it ends in a slash. */
export function folderUrl(url: string): string {
  const plain = url.startsWith('s3://') ? url : url.replace(/^s3[an]?:\/\//i, 's3://');
  return plain.endsWith('/') ? plain : `${plain}/`;
}

export function parseLocation(url: string): Location {
  const path = folderUrl(url).slice('s3://'.length);
  const slash = path.indexOf('/');
  return { bucket: path.slice(0, slash), prefix: path.slice(slash + 1) };
}

export function locationUrl({ bucket, prefix }: Location): string {
  return `s3://${bucket}/${prefix}`;
}

/** The folder of a key or URL, with its slash; empty at the top. */
export function parentOf(key: string): string {
  return key.slice(0, key.lastIndexOf('/') + 1);
}

/** The names along a relative folder such as `a/b/`. */
export function segmentsOf(folder: string): string[] {
  return folder.split('/').slice(0, -1);
}

/** A bucket of S3 Express lists in no order, and cannot start after a key. */
export const isDirectoryBucket = (bucket: string): boolean => bucket.endsWith('--x-s3');
