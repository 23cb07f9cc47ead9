import { lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, isScalar, Scalar, visit } from 'yaml';
import { plainText } from '../api/plain-text.ts';
import { messageOf } from '../api/problem.ts';
import type { ManifestDraft, Proposal } from '../generate/discover/proposal.ts';
import { CommandError } from './shared/errors.ts';
import type { ProposalFlags } from './shared/options.ts';
import { counted, note, printJson } from './shared/output.ts';

// kubectl reads YAML 1.1, where y, off, 010 and 1_000 are no strings. Only what is text in every version goes bare.
const BARE = /^(?!(y|n|yes|no|on|off|true|false|null)$)[a-z]([\w./-]|:(?=\/))*$/i;

/** One YAML document, in which every string is the same string to any parser and harmless to a terminal. */
export function toYaml(value: object, comments: readonly string[] = []): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value === 'string' && !BARE.test(node.value)) node.type = Scalar.QUOTE_DOUBLE;
    },
    Seq(_key, node) {
      node.flow = node.items.every((item) => isScalar(item) && /^\w+$/.test(String(item.value)));
    },
  });
  const above = comments.map((line) => `# ${plainText(line)}\n`).join('');
  return (above + document.toString({ lineWidth: 0, doubleQuotedAsJSON: true, flowCollectionPadding: false }))
    .replace(/[^\n -~]+/g, (run) => plainText(run))
    .replace(/[\ufeff\ufffe\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

/** Resource names hold only letters, digits and hyphens, so a name with a dot collides with none. */
function fileNameOf({ kind, metadata: { name } }: ManifestDraft): string {
  if (kind === 'GlueDatabase') return `${name}.database.yaml`;
  return name === 'kustomization' ? `${name}.table.yaml` : `${name}.yaml`;
}

function requireWritable(paths: readonly string[], force: boolean): void {
  const existing = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false }));
  const folder = existing.find((path) => lstatSync(path).isDirectory());
  if (folder) throw new CommandError(`${folder} is a folder, so nothing was written. Choose another --out.`);
  if (existing.length === 0 || force) return;
  const what =
    existing.length > 1 ? `${existing[0]} and ${existing.length - 1} more exist` : `${existing[0]} exists`;
  throw new CommandError(`${what}, so nothing was written. Choose another --out, or add --force.`);
}

/** A rename leaves no half-written file, and replaces a link instead of what it points at. */
function replaceFile(path: string, text: string): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function writeFolder(
  folder: string,
  manifests: readonly ManifestDraft[],
  texts: readonly string[],
  force: boolean,
): void {
  const resources = manifests.map(fileNameOf);
  const kustomization = { apiVersion: 'kustomize.config.k8s.io/v1beta1', kind: 'Kustomization', resources };
  const paths = [...resources, 'kustomization.yaml'].map((name) => join(folder, name));
  try {
    requireWritable(paths, force);
    mkdirSync(folder, { recursive: true });
    for (const [index, text] of [...texts, toYaml(kustomization)].entries()) {
      if (force) replaceFile(paths[index]!, text);
      else writeFileSync(paths[index]!, text, { flag: 'wx' });
    }
  } catch (error) {
    if (error instanceof CommandError) throw error;
    throw new CommandError(`Cannot write to ${folder}: ${messageOf(error)}. Choose another --out.`);
  }
}

/** For a search that gave no table: lists why, unless one line can say it, and ends the command. */
export function requireTables({ tableCount, skipped }: Proposal, where: string): void {
  if (tableCount > 0) return;
  const [first, ...others] = skipped;
  for (const { subject, message } of others) note(`skipped ${subject}: ${message}`, 'yellow');
  throw new CommandError(
    `No table was found ${where}.${first ? ` Skipped ${first.subject}: ${first.message}` : ''}`,
  );
}

/** Manifests go to stdout or into `--out`; all else goes to stderr. */
export function writeProposal(
  proposal: Proposal,
  { namespace, out, force = false, output }: ProposalFlags,
): void {
  const { skipped, notes } = proposal;
  const items = proposal.manifests.map((draft) => ({ ...draft, metadata: { ...draft.metadata, namespace } }));
  const comments = proposal.manifests.map((draft) => proposal.comments.get(draft) ?? []);
  const texts = items.map((item, index) => toYaml(item, comments[index]));
  if (out !== undefined) writeFolder(out, items, texts, force);
  if (output === 'json') printJson({ apiVersion: 'v1', kind: 'List', items, skipped, notes });
  else if (out === undefined) process.stdout.write(texts.join('---\n'));
  for (const { subject, message } of skipped) note(`skipped ${subject}: ${message}`, 'yellow');
  for (const { subject, message } of notes) note(`note: ${subject}: ${message}`);
  const written = out === undefined ? '' : ` Wrote ${counted(items.length + 1, 'file')} to ${out}.`;
  note(`${counted(proposal.tableCount, 'table')}, ${skipped.length} skipped.${written}`, 'bold');
}
