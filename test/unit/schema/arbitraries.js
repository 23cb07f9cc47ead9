import fc from 'fast-check';

const name = fc.constantFrom('a', 'b', 'c', 'd', 'e_1', 'größe');
const fieldsOf = (type) =>
  fc.uniqueArray(fc.record({ name, type }), { selector: (field) => field.name, minLength: 1, maxLength: 4 });

export const { type: hiveType } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3, depthSize: 'small' },
    fc.constantFrom('int', 'bigint', 'float', 'double', 'string', 'void').map((kind) => ({ kind })),
    fc.constantFrom(
      { kind: 'decimal', precision: 12, scale: 2 },
      { kind: 'varchar', length: 9 },
      { kind: 'boolean' },
    ),
    tie('type').map((element) => ({ kind: 'array', element })),
    tie('type').map((value) => ({ kind: 'map', key: { kind: 'string' }, value })),
    fieldsOf(tie('type')).map((fields) => ({ kind: 'struct', fields })),
  ),
}));

export const columns = fieldsOf(hiveType);

export const mergeRules = fc.record({
  matchBy: fc.constantFrom('name', 'position'),
  matchFieldsBy: fc.constantFrom('name', 'position'),
  values: fc.constantFrom('text', 'binary'),
  widen: fc.boolean(),
  fallBackToString: fc.boolean(),
});
