import type { Issue, Resource } from '../../api/manifest.ts';
import { resourceLabel } from '../shared/status.ts';

export interface Fault {
  file: string;
  line: number;
  /** Such as `spec.columns[0].type`. Empty if the whole document is at fault. */
  field: string;
  message: string;
}

/** One resource as a file states it. Of an invalid one, the names are given as far as they can be read. */
export interface Manifest {
  file: string;
  line: number;
  kind?: string;
  namespace?: string;
  name?: string;
  /** Present exactly when there are no faults. It never has a status. */
  resource?: Resource;
  faults: Fault[];
  /** What is fine here, and would not be for kubectl. */
  cautions?: Fault[];
}

export function fieldName(path: Issue['path']): string {
  const stepOf = (step: string | number): string =>
    /^[a-z_]\w*$/i.test(String(step)) ? `.${step}` : `[${JSON.stringify(step)}]`;
  return path.map(stepOf).join('').replace(/^\./, '');
}

/** In the form that editors and CI annotations read. */
export function describeFault({ file, line, field, message }: Fault): string {
  return `${file}:${line}: ${field ? `${field}:` : 'the document'} ${message}`;
}

/** Its kind and name or, failing those, its place. */
export function labelOf({ kind, namespace, name, file, line }: Manifest): string {
  return kind && name ? resourceLabel(kind, { namespace, name }) : `${file}:${line}`;
}
