// What happens between passes. Each move returns a line for the log, or nothing if it does not apply.
import { KINDS, WIDER } from './files.js';
import { DELETE_BEHAVIORS, folderOf, RECRAWL_BEHAVIORS } from './world.js';

const DAYS = 14;
// More than a sample holds, so that files are judged only because the budget reaches them.
const FILE_NAMES = ['a', 'b', 'c', 'd'];

function write({ world, random }, file, day = random.below(DAYS)) {
  const name = world.keys.length > 0 ? random.pick(FILE_NAMES) : day;
  const path = `${world.folderFor(day)}${name}.${world.format}`;
  world.put(path, file);
  return `put ${path}: ${file.columns?.join(' ') ?? 'corrupt'}${file.empty ? ', no rows' : ''}`;
}

export const addFile = (scene) => write(scene, { columns: scene.world.columns });

export function addManyFolders({ world, random }) {
  if (world.keys.length === 0 || world.files.size > 200) return undefined;
  const count = 205 + random.below(30);
  const odd = random.below(count);
  for (let index = 0; index < count; index++) {
    const columns = index === odd ? [...world.columns, ['rare', 'whole']] : world.columns;
    world.put(`${world.folderFor(DAYS + index)}a.${world.format}`, { columns });
  }
  return `put ${count} folders, day ${DAYS + odd} with the column rare`;
}

function retyped({ world, random }, kindAfter) {
  const chosen = 1 + random.below(world.columns.length - 1);
  return world.columns.map(([name, kind], index) => [name, index === chosen ? kindAfter(kind) : kind]);
}

const DATA_MOVES = [
  addFile,
  addFile,
  (scene) => write(scene, { corrupt: true }),
  function addColumn(scene) {
    const { world, random } = scene;
    world.columns = [...world.columns, [`c${world.columns.length}`, random.pick(KINDS[world.format])]];
    return addFile(scene);
  },
  function widen(scene) {
    scene.world.columns = retyped(scene, (kind) => WIDER[kind] ?? kind);
    return addFile(scene);
  },
  (scene) => write(scene, { columns: retyped(scene, () => scene.random.pick(KINDS[scene.world.format])) }),
  (scene) => write(scene, { columns: retyped(scene, () => 'nothing') }),
  (scene) =>
    write(scene, {
      columns: retyped(scene, () => scene.random.pick(KINDS[scene.world.format])),
      empty: true,
    }),
  function reshape(scene) {
    const { columns } = scene.world;
    const shorter = columns.length > 2 ? [columns.slice(0, -1), columns.toSpliced(1, 1)] : [];
    return write(scene, { columns: scene.random.pick([columns.toReversed(), ...shorter]) });
  },
  function toggleSideFile({ world, random }) {
    const [present] = world.sideFiles;
    const path = present ?? world.folderFor(random.below(DAYS)) + random.pick(['README.md', 'a.md5']);
    if (present) world.remove(path);
    else world.putSideFile(path);
    return `${present ? 'remove' : 'put'} ${path}`;
  },
  function removeFile({ world, random }) {
    const paths = [...world.files.keys()];
    const path = paths.find((path) => world.files.get(path).corrupt) ?? random.pick(paths);
    if (!path) return undefined;
    world.remove(path);
    return `remove ${path}`;
  },
  function removeFolder({ world, random }) {
    const paths = [...world.files.keys()];
    if (world.keys.length === 0 || paths.length === 0) return undefined;
    const folder = folderOf(random.pick(paths));
    for (const path of paths) if (path.startsWith(folder)) world.remove(path);
    return `remove ${folder}`;
  },
];

const SPEC_VALUES = {
  description: [undefined, 'Sales', 'Orders'],
  parameters: [undefined, { team: 'a' }, { tier: 'gold' }],
  serdeParameters: [undefined, { 'some.setting': 'on' }],
  columns: [
    undefined,
    [{ name: 'amount', type: 'string' }],
    [{ name: 'name', type: 'string', comment: 'Who' }],
  ],
  sampleSize: [0, 1, 2, 3],
  readBudget: [undefined, '1Gi', 'all'],
  updateBehavior: ['LOG', 'UPDATE_IN_DATABASE'],
  schemaEvolution: ['Merge', 'Overwrite'],
  deleteBehavior: DELETE_BEHAVIORS,
  recrawlBehavior: RECRAWL_BEHAVIORS,
};

function editSpec({ world, random }) {
  const field = random.pick(Object.keys(SPEC_VALUES));
  world.spec = { ...world.spec, [field]: random.pick(SPEC_VALUES[field]) };
  return `spec.${field} = ${JSON.stringify(world.spec[field])}`;
}

/** The catalogs are equal when a move starts, so the first site's speaks for all. */
function byHand(describe) {
  return ({ sites, world, random }) => {
    const { table, partitions } = sites[0].catalog();
    const [what, operation, input] =
      (table && describe({ table, partition: random.pick(partitions), world })) ?? [];
    for (const site of what ? sites : []) site.glue(operation, structuredClone(input));
    return what && `by hand: ${what}`;
  };
}

const editTable = (what, edit) =>
  byHand(({ table, world }) => {
    const { Name, Description, TableType, StorageDescriptor, PartitionKeys, Parameters } = table;
    const TableInput = { Name, Description, TableType, StorageDescriptor, PartitionKeys, Parameters };
    return edit(TableInput, world) === false ? undefined : [what, 'UpdateTable', { TableInput }];
  });

const editPartition = (what, edit) =>
  byHand(({ partition }) => {
    if (!partition) return undefined;
    const { Values, StorageDescriptor, Parameters } = partition;
    const PartitionInput = { Values, StorageDescriptor, Parameters };
    edit(PartitionInput);
    return [`${what} of ${Values}`, 'UpdatePartition', { PartitionValueList: Values, PartitionInput }];
  });

const HAND_MOVES = [
  byHand(() => ['delete the table', 'DeleteTable', { Name: 't' }]),
  byHand(
    ({ partition }) =>
      partition && [`delete ${partition.Values}`, 'DeletePartition', { PartitionValues: partition.Values }],
  ),
  editTable('set a parameter', ({ Parameters }) => (Parameters.foreign = 'kept')),
  editTable(
    'add a column',
    ({ StorageDescriptor: { Columns } }) =>
      Columns.every(({ Name }) => Name !== 'extra') && Columns.push({ Name: 'extra', Type: 'string' }),
  ),
  // With LOG, the columns as they were left by hand are the truth.
  editTable(
    'drop the first column',
    ({ StorageDescriptor: { Columns } }, { spec }) =>
      spec.updateBehavior !== 'LOG' && Columns.length > 1 && Columns.shift(),
  ),
  editTable(
    'move the table',
    ({ StorageDescriptor }) => (StorageDescriptor.Location = 's3://lake/elsewhere/'),
  ),
  editPartition('set a parameter', ({ Parameters }) => (Parameters.foreign = 'kept')),
  editPartition('retype a column', ({ StorageDescriptor }) => (StorageDescriptor.Columns[0].Type = 'date')),
];

/** One to three moves of data, and perhaps an edit of the spec or one by hand. */
export function move(scene) {
  const { random } = scene;
  const moves = Array.from({ length: 1 + random.below(3) }, () => random.pick(DATA_MOVES));
  if (random.chance(0.005)) moves.push(addManyFolders);
  if (random.chance(0.3)) moves.push(editSpec);
  if (random.chance(0.3)) moves.push(random.pick(HAND_MOVES));
  return moves.flatMap((chosen) => chosen(scene) ?? []);
}
