import type { Catalog } from '../../aws/ports.ts';
import type { PassContext } from '../pass.ts';
import type { ReportBuilder } from '../report/report-builder.ts';
import { GlueWriter } from './glue-writer.ts';
import { RecordingWriter } from './recording-writer.ts';
import type { Writer } from './writer.ts';

/** The one place that decides whether a pass writes. With `enabled` off, changes are reported as pending. */
export function chooseWriter(
  context: PassContext,
  catalog: Catalog,
  report: ReportBuilder,
  enabled = true,
): Writer {
  if (!enabled) return new RecordingWriter((change) => report.hold([change]));
  const recorder = new RecordingWriter((change) => report.changed(change));
  return context.dryRun ? recorder : new GlueWriter(catalog, report, recorder);
}
