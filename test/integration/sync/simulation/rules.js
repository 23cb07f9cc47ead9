// The rules that always hold, judged from the model of the files, the stand-in's state and its request log.
import assert from 'node:assert';
import { ROOT } from '../../../support/lake.js';
import { conditionOf } from '../../../support/status.js';
import { reads } from './files.js';
import { folderOf } from './world.js';

const OURS = 'gluecatalog.dev/';
const columnsOf = (entry) => entry.StorageDescriptor.Columns;
const byFolder = ({ partitions }) =>
  new Map(
    partitions.map((partition) => [partition.StorageDescriptor.Location.slice(ROOT.length), partition]),
  );
const operations = ({ requests }, pattern) => requests.filter(({ operation }) => pattern.test(operation));

function foldersOf({ files }) {
  const folders = new Map();
  for (const [path, file] of files) {
    folders.set(folderOf(path), [...(folders.get(folderOf(path)) ?? []), { ...file, path }]);
  }
  return folders;
}

/** Idempotent and stateless: `idle` is a pass with no status, after `last`. */
export function checkIdle(idle, last) {
  assert.deepEqual(idle.after, idle.before, 'An idle pass changed the catalog');
  assert.deepEqual(operations(idle, /Create|Update|Delete/), [], 'An idle pass wrote');
  const reason = ({ status }) => conditionOf(status, 'Ready').reason;
  assert.equal(reason(idle), reason(last));
  const queryable = ({ status }) => conditionOf(status, 'Queryable')?.status;
  assert.equal(queryable(idle), queryable(last));
  // A rejected folder is judged afresh, against a table that later folders have shaped: another file may be named.
  const gist = ({ code, message, object }) =>
    message.startsWith('Rejected') ? `Rejected ${folderOf(object)}` : `${code} ${object}`;
  const said = ({ status }) => [...new Set(status.warnings?.map(gist))].sort();
  if (!last.status.warningsOmitted) assert.deepEqual(said(idle), said(last), 'An idle pass warns otherwise');
  if (!idle.after.table) return;
  const opened = operations(idle, /GetObject/).map(({ input }) => input.Key);
  assert.deepEqual(opened, [], 'An idle pass opened files');
}

/** Stateless: an update that only records what was seen makes no new version of the table. */
export function checkArchiving(pass) {
  const updates = operations(pass, /^UpdateTable$/);
  const visible = ({ table }) =>
    JSON.stringify(table, (key, value) => (key.startsWith(OURS) ? undefined : value));
  if (updates.length === 1 && pass.report && visible(pass.before) === visible(pass.after)) {
    assert(updates[0].input.SkipArchive, 'An update that changed nothing visible was archived');
  }
}

/** Never destructive. It holds for every pass, however that ended. */
export function checkNothingLost(pass, world) {
  const { before, after, spec } = pass;
  assert.deepEqual(operations(pass, /^(Put|DeleteObject|DeleteTable|Copy)/), []);
  assert.deepEqual(
    operations(pass, /^GetObject/).filter(({ input }) => /\.(md|md5)$/.test(input.Key)),
    [],
    'A side file was opened',
  );
  if (!before.table) return;
  assert.deepEqual(operations(pass, /^CreateTable/), []);
  assert.equal(after.table.Parameters.foreign, before.table.Parameters.foreign);
  const names = columnsOf(after.table).map(({ Name }) => Name);
  if (spec.updateBehavior === 'LOG') {
    assert.deepEqual(
      ...[after, before].map(({ table }) => columnsOf(table).map(({ Name, Type }) => Name + Type)),
    );
  }
  if (spec.schemaEvolution === 'Merge') {
    for (const { Name } of columnsOf(before.table)) assert(names.includes(Name), `${Name} was dropped`);
  }

  const [left, folders] = [byFolder(after), foldersOf(world)];
  const mayDelete = spec.deleteBehavior === 'DELETE_FROM_DATABASE' && !pass.partial;
  for (const [folder, { Parameters }] of byFolder(before)) {
    if (left.has(folder)) assert.equal(left.get(folder).Parameters.foreign, Parameters.foreign);
    else assert(mayDelete && !folders.has(folder), `${folder} was deleted`);
  }
}

/** Why an engine would misread the file through this table or partition, if it would. */
function misreading({ format }, entry, file, { ignoringExtra } = {}) {
  if (file.empty) return undefined;
  const stored = columnsOf(entry);
  const quotes = /OpenCSV/.test(entry.StorageDescriptor.SerdeInfo.SerializationLibrary);
  for (const [index, [name, kind]] of file.columns.entries()) {
    const column = format === 'csv' ? stored[index] : stored.find(({ Name }) => Name === name);
    if (!column && (ignoringExtra || kind === 'nothing')) continue;
    if (column?.Name !== name) return `${name} is read as ${column?.Name}`;
    if (ignoringExtra && kind === 'labelledPoint' && column.Type.startsWith('struct')) continue;
    if (!reads(format, column.Type, kind)) return `${name} is ${kind}, and read as ${column.Type}`;
    if (kind === 'quoted' && !quotes) return `${name} is quoted`;
  }
  return undefined;
}

/** Athena compares a partition's columns with the table's by position. */
function checkMatchesTable({ format }, table, partition, files = []) {
  const holdsValues = (column) =>
    files.some(
      ({ columns = [], empty }) =>
        !empty && columns.some(([name, kind]) => name === column && kind !== 'nothing'),
    );
  for (const [index, { Name, Type }] of columnsOf(partition).entries()) {
    const wanted = columnsOf(table)[index];
    const casts =
      format === 'parquet' &&
      (wanted?.Type === 'string' ||
        (Type === 'string' && !holdsValues(Name)) ||
        `${Type} ${wanted?.Type}` === 'int bigint');
    const matches = wanted?.Name === Name && (wanted.Type === Type || casts);
    assert(matches, `${partition.Values} has ${Name} ${Type} under ${wanted?.Name} ${wanted?.Type}`);
  }
}

/** Queryable or say why not, and one bad file costs one partition. For a full pass that ended. */
export function checkQueryable({ before, after, status, spec }, world) {
  const folders = foldersOf(world);
  const isGood = (files) => files.every(({ corrupt }) => !corrupt);
  const { table } = after;
  const ready = conditionOf(status, 'Ready');
  if (!table) {
    const usable = [...folders.values()].some(
      (files) => files.length === 1 && isGood(files) && !files[0].empty,
    );
    return assert(ready.status === 'False' && !usable, `There is no table: ${ready.message}`);
  }
  assert.equal(ready.status, 'True', ready.message);
  assert.equal(table.StorageDescriptor.Location, ROOT);
  assert.equal(status.partitions.total, after.partitions.length);

  const warnings = status.warnings ?? [];
  const warned = (path) =>
    status.warningsOmitted || warnings.some(({ object }) => object?.startsWith(ROOT + path));
  const isQueryable = conditionOf(status, 'Queryable').status === 'True';
  assert(!isQueryable || !conditionOf(status, 'Degraded'), 'A table that leaves data out is Queryable');
  const tableWarned = warnings.some(({ code }) => code === 'OverwriteChangedType');
  const onlyNew = spec.recrawlBehavior === 'CRAWL_NEW_FOLDERS_ONLY' && world.keys.length > 0;
  const isUnseen = (folder) => warned(folder) || (onlyNew && world.changedFolders.has(folder));
  const [registered, earlier] = [byFolder(after), byFolder(before)];
  for (const [folder, partition] of tableWarned ? [] : registered) {
    // Only its files show a Parquet partition's own types, so these stay as they are while none can be read.
    const isUnread = world.format === 'parquet' && (!folders.has(folder) || warned(folder));
    const wasRetyped = world.hasOverwritten || columnsOf(partition)[0].Type === 'date';
    if (!isUnread || !wasRetyped) {
      checkMatchesTable(world, table, partition, isUnseen(folder) ? [] : folders.get(folder));
    }
  }

  for (const [folder, files] of folders) {
    if (onlyNew && world.changedFolders.has(folder)) continue;
    const entry = world.keys.length > 0 ? registered.get(folder) : table;
    if (!isGood(files)) {
      assert(conditionOf(status, 'Degraded'), `${folder} holds a corrupt file, and nothing is Degraded`);
      assert(
        files.some(({ corrupt, path }) => corrupt && warned(path)),
        `The corrupt file in ${folder} is not named`,
      );
      const counted = (partitions) => partitions.get(folder)?.Parameters.objectCount;
      assert.equal(counted(registered), counted(earlier), `${folder} was registered with a corrupt file`);
      continue;
    }
    if (!entry) {
      assert(warned(folder), `${folder} is left out in silence`);
      const fits =
        files.length === 1 &&
        !misreading(world, table, { ...files[0], empty: false }) &&
        files[0].columns.length <= columnsOf(table).length;
      const isExact = fits && !columnsOf(table).some(({ Type }, index) => index > 0 && Type === 'string');
      assert(!isExact, `${folder} fits the table, and is left out`);
      continue;
    }
    const options = { ignoringExtra: world.hasOverwritten };
    for (const file of files) {
      const why = misreading(world, entry, file, options);
      assert(!why || !isQueryable, `${file.path} is misread in a table that is Queryable: ${why}`);
      assert(!why || warned(folder) || tableWarned, `${file.path} is misread in silence: ${why}`);
    }
  }
  if (onlyNew) return;
  for (const path of world.sideFiles) {
    const isServed = world.keys.length === 0 ? folders.size > 0 : registered.has(folderOf(path));
    assert(!isServed || !isQueryable, `${path} is read as data, and the table is Queryable`);
  }
  for (const [folder, { Parameters }] of registered) {
    const marked = `${OURS}deprecated` in Parameters;
    if (folders.has(folder)) assert(!marked || warned(folder), `${folder} has data, and is deprecated`);
    else assert(marked || warned(folder) || status.pending, `${folder} is gone in silence`);
  }
}
