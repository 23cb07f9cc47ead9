import type { Warning } from '../api/status.ts';
import type { Finding, Shape } from '../formats/format.ts';
import type { Field } from '../schema/types.ts';
import { sameData } from '../api/digest.ts';
import type { Sample, SampledFile } from '../reading/folder-reader.ts';
import { type Admission, admit, type Known, type Policy } from './merge-files.ts';

/** What became of one folder. It is rejected if any of its files was refused. */
export interface Verdict {
  sample: Sample;
  own: readonly Field[];
  warnings: Warning[];
  refusals: Warning[];
}

export interface Evolution {
  known: Known;
  verdicts: Verdict[];
}

export const shapesOf = ({ files }: Sample): (Shape | undefined)[] => files.map(({ shape }) => shape);

/** If a first row was only guessed to be a header, the names that do not match may be data, and must not be shown. */
function withoutCells(refusal: Finding, { findings }: SampledFile): Finding {
  if (refusal.code !== 'ColumnsShifted' || !findings.some(({ code }) => code === 'HeaderGuessed')) {
    return refusal;
  }
  const message =
    "The file's first row differs from the table's column names. If it is data, set formatOptions.withHeader to false.";
  return { ...refusal, message };
}

export function verdictOf(
  sample: Sample,
  { own = [], findings = [], refusals = [] }: Partial<Admission> = {},
): Verdict {
  const locate = ([index, finding]: [number, Finding]): Warning => ({
    ...finding,
    object: sample.files[index]!.url,
  });
  const found = sample.files.flatMap(({ url, findings }) =>
    findings.map((finding) => ({ ...finding, object: url })),
  );
  const unread = sample.files.flatMap(({ url, refusal }) => (refusal ? [{ ...refusal, object: url }] : []));
  return {
    sample,
    own,
    warnings: [...found, ...findings.map(locate)],
    refusals: [
      ...unread,
      ...refusals.map(([index, refusal]) => locate([index, withoutCells(refusal, sample.files[index]!)])),
    ],
  };
}

/** Engines cast Parquet and ORC from a partition's type to the table's, so without partitions the files must agree. */
function mayWiden(files: readonly (Shape | undefined)[], policy: Policy): boolean {
  const storage = files.find((file) => file)?.storage;
  const { format, keys } = policy;
  if (
    keys.length > 0 ||
    !storage ||
    format.rules(storage).values === 'text' ||
    format.partitionsMirrorTable
  ) {
    return true;
  }
  return admit({ columns: [] }, files, { ...policy, mode: 'merge' }, false).refusals.length === 0;
}

/** Takes folders into a table in the order given. A rejected folder leaves the table as it was. */
export function evolve(start: Known, samples: readonly Sample[], policy: Policy): Evolution {
  let known = start;
  // Nearly every folder repeats the shapes of the one before, and meets the same table.
  const numbers = new Map<Shape | undefined, number>();
  const numberOf = (shape?: Shape): number => numbers.get(shape) ?? numbers.set(shape, numbers.size).size - 1;
  const admissions = new Map<string, Admission>();

  const verdicts = samples.map((sample) => {
    const files = shapesOf(sample);
    const key = files.map(numberOf).join();
    let admission = admissions.get(key);
    if (!admission) {
      admission = admit(known, files, policy, mayWiden(files, policy));
      if (sameData(admission.known, known)) admission.known = known;
      admissions.set(key, admission);
    }
    const verdict = verdictOf(sample, admission);
    // An unpartitioned table has no other folder to get its first shape from.
    const founding = policy.keys.length === 0 && (!start.storage || !policy.published);
    if (admission.known !== known && (verdict.refusals.length === 0 || founding)) {
      known = admission.known;
      admissions.clear();
    }
    return verdict;
  });
  return { known, verdicts };
}
