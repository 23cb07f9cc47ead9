import type { Issue, Resource } from '../../api/manifest.ts';
import type { OtherTable } from '../../table-set/member.ts';
import { resourceLabel } from '../shared/status.ts';

export interface ManifestError {
  file: string;
  line: number;
  /** Such as `spec.columns[0].type`. Empty if the whole document is wrong. */
  field: string;
  message: string;
}

/** One resource as a file states it. Of an invalid one, the names are given as far as they can be read. */
export interface Manifest {
  file: string;
  line: number;
  kind?: string;
  namespace?: string;
  /** The labels of its namespace, if that has a manifest among the files. */
  namespaceLabels?: Record<string, string>;
  name?: string;
  /** Present exactly when there are no errors. It never has a status. */
  resource?: Resource;
  /** The GlueTableSet that has found this table. `file` and `line` are those of the set. */
  set?: string;
  /** What an invalid GlueTable says of its place, if that much can be read. */
  invalidTable?: OtherTable;
  errors: ManifestError[];
  /** Values that this program accepts, but that kubectl would read differently or that may not be what was meant. */
  warnings?: ManifestError[];
}

export function fieldName(path: Issue['path']): string {
  const stepOf = (step: string | number): string =>
    /^[a-z_]\w*$/i.test(String(step)) ? `.${step}` : `[${JSON.stringify(step)}]`;
  return path.map(stepOf).join('').replace(/^\./, '');
}

/** In the form that editors and CI annotations read. */
export function describeError({ file, line, field, message }: ManifestError): string {
  return `${file}:${line}: ${field ? `${field}:` : 'the document'} ${message}`;
}

/** Its kind and name or, failing those, its place. */
export function labelOf({ kind, namespace, name, file, line }: Manifest): string {
  return kind && name ? resourceLabel(kind, { namespace, name }) : `${file}:${line}`;
}
