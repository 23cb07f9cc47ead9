// Every finding that a pass can make. docs/warnings.md is generated from this. A released code never changes.
import type { TableSpec } from '../api/table.ts';
import { type Arguments, malformedLinesIgnored, pinning, removingParameter } from './cures.ts';

/** Each says who must act. */
export const CATEGORIES = {
  DamagedFile: 'Whoever uploads the files must put one right.',
  FileContent: 'Whoever owns the writer must change what it writes.',
  Schema: "The table's owner must choose a type, or have the writer keep to one.",
  Layout: 'Whoever owns the bucket must move or remove something.',
  Settings: "The table's owner must change its spec.",
  Lakehouse: 'Whoever owns the Delta or Iceberg table must act, with its writer or in the spec.',
  Access: 'An AWS administrator must grant or restore something.',
  Platform: 'Whoever runs the operator must act.',
} as const;

export type Effect = 'QueryFails' | 'WrongRows' | 'MissingRows' | 'None';

export interface CatalogueEntry {
  /** Set if it concerns something that is derived from the table, and not the table itself. */
  about?: 'view' | 'projection';
  category: keyof typeof CATEGORIES;
  /** What it does to queries that reach it. Anything but `None` turns the verdict. */
  effect: Effect;
  /** For the manual, in Markdown. */
  meaning: string;
  advice: string;
  /** The merge patch of the spec that ends both the harm and the finding, if there is one. */
  cure?: (finding: Arguments, spec: TableSpec) => object | undefined;
  /** What to try before a cure that changes a column's type. */
  milder?: string;
  /** What is true instead, if the spec changes that. */
  under?: (finding: Arguments, spec: TableSpec) => { message: string; effect: Effect } | undefined;
}

export const CATALOGUE = {
  UnreadableFile: {
    category: 'DamagedFile',
    effect: 'QueryFails',
    meaning:
      'The file is corrupt, or is not in a supported format. Its folder is rejected. For a Delta table, [its log cannot be read](delta.md#when-the-log-cannot-be-read), and for an Iceberg table, its current metadata file.',
    advice: 'Rewrite or remove the file. In a Delta or Iceberg table, restore it.',
  },
  TruncatedFile: {
    category: 'DamagedFile',
    effect: 'QueryFails',
    meaning:
      'The compressed data ends too soon, so queries that read the file fail. Only earlier releases give this code: such a file is now an `UnreadableFile`.',
    advice: 'Upload the file again.',
  },
  FileChanged: {
    category: 'DamagedFile',
    effect: 'QueryFails',
    meaning: 'The object kept changing while it was being read. Its folder is rejected in this pass.',
    advice: 'You need do nothing. The next pass reads it again.',
  },
  EmptyObject: {
    category: 'DamagedFile',
    effect: 'None',
    meaning:
      'The object has no bytes, which can make a query fail. A folder that holds only such objects is not registered.',
    advice: 'Delete the object, or start its name with `_`.',
  },
  CompressionExtension: {
    category: 'DamagedFile',
    effect: 'QueryFails',
    meaning: "The file's extension does not match its compression, and Athena goes by the extension.",
    advice: 'Rename the file as the message says.',
  },
  CompressionFraming: {
    category: 'DamagedFile',
    effect: 'QueryFails',
    meaning: "The file is in snappy's or lz4's own frame format, and Athena reads only Hadoop's framing.",
    advice: 'Compress it with gzip or zstd instead.',
  },
  TextEncoding: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'The text is not in UTF-8, so Athena garbles it.',
    advice: 'Save the file as UTF-8.',
  },
  DuplicateColumns: {
    category: 'FileContent',
    effect: 'None',
    meaning: 'A CSV header repeats a name, so the later columns got the suffixes `_2`, `_3` and so on.',
    advice: 'Give each column its own name.',
  },
  RepeatedHeader: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'The header occurs again among the rows, where engines read it as data.',
    advice: 'Remove the repeated header.',
  },
  ExtraHeaderRow: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'The row below a CSV header holds units or further headings, and engines read it as data.',
    advice: 'Remove the row, or set `formatOptions.skipFirst`.',
  },
  TotalRow: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'The last row of a CSV file looks like a total, and engines read it as data.',
    advice: 'Remove the row.',
  },
  RaggedRows: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'A CSV row has more or fewer cells than the table has columns.',
    advice: 'Correct the row, and quote any cell that holds the separator.',
  },
  BlankRows: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'The file has blank lines, and engines count each one as a row of NULLs.',
    advice: 'Remove the blank lines, or filter them out in queries.',
  },
  EmptyRows: {
    category: 'FileContent',
    effect: 'None',
    meaning: 'A CSV row has its separators, but nothing in any cell. It is read as it is written.',
    advice: 'Remove the row, or filter it out in queries.',
  },
  StrayQuote: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'A quote character does not enclose a whole cell, so engines may misread its row.',
    advice:
      'Put the cell in quotes and double the inner quote, or set `formatOptions.quoteChar: -1` if quotes are ordinary text.',
  },
  PaddedCells: {
    category: 'FileContent',
    effect: 'None',
    meaning: "A column's values have spaces around them, so the column is a `string`.",
    advice: 'Remove the spaces, or use `trim()` in queries.',
  },
  NumberFormat: {
    category: 'FileContent',
    effect: 'None',
    meaning: "A column's numbers have decimal commas or grouped digits, so the column is a `string`.",
    advice: 'Write numbers like `1234.5`, or query a [typed view](views.md).',
  },
  MultiLineRecords: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning:
      'A record spans several lines. In CSV, Athena splits it into several rows. In JSON, queries on it fail.',
    advice:
      "Write one record on each line. For JSON, you can instead set `formatOptions.multiLine: true` to accept Ion's SerDe.",
  },
  MultiLineJson: {
    category: 'FileContent',
    effect: 'None',
    meaning:
      "JSON records span lines, so the table uses Ion's SerDe, which Athena has and most other engines lack.",
    advice: 'Write one record on each line, or accept this by setting `formatOptions.multiLine: true`.',
    cure: () => ({ formatOptions: { multiLine: true } }),
  },
  RecordsShareLine: {
    category: 'FileContent',
    effect: 'MissingRows',
    meaning: 'One line holds several JSON records, and engines read only the first.',
    advice: 'End each record with a line break, or set `formatOptions.multiLine: true`.',
  },
  WrappedRecords: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning: 'The JSON records lie inside an array or an object. Glue jobs can read them, but Athena cannot.',
    advice: 'Write one record on each line.',
  },
  MalformedRecords: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning:
      'A line is not a JSON object, so queries that read it may fail. With `ignore.malformed.json` in `serdeParameters`, it is a row of NULLs instead.',
    advice: 'Correct the line.',
    under: malformedLinesIgnored,
  },
  DuplicateKeys: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning: 'A JSON object has the same key twice.',
    advice: 'Write each key once.',
  },
  UnmappedKey: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning:
      "A JSON key cannot be a column or field name, and the table's SerDe cannot map it to one, so it is read as NULL.",
    advice: 'Rename the key, or pin the column that contains it as `string`.',
    cure: pinning,
    milder: 'Rename the key',
  },
  UnsupportedEncoding: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning:
      'The file uses a codec, encoding, version or encryption that Trino cannot read. Athena may not be able to either.',
    advice: 'Rewrite the file as the message says.',
  },
  UnsupportedType: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning:
      'A column has a type that Athena does not have. The message says what became of the column. If the rows of an Avro or ORC file are not records at all, its folder is rejected.',
    advice: 'Write the column as a supported type.',
  },
  UnusableName: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning:
      'A column or field has a name that a table cannot hold, or one that differs from another only in case. It is left out.',
    advice: 'Rename it in the program that writes the files.',
  },
  RenamedColumn: {
    category: 'FileContent',
    effect: 'None',
    meaning: 'An ORC column has a name that a table cannot hold, so the table gives it another.',
    advice: 'Rename it in the program that writes the files.',
  },
  UnsignedOverflow: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning:
      'The statistics of a Parquet file show an unsigned value that engines read as a negative number.',
    advice: 'Write the column as a wider signed integer or as a decimal.',
  },
  UntypedColumn: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning:
      "A column of a Parquet, ORC or Avro file holds no values in this file, and is stored as a type that engines cannot read as the table's. A new folder is rejected.",
    advice: 'Write the column with the type that the message names, or delete a file that has no rows.',
  },
  XmlNotQueryable: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning: 'Athena cannot read XML, so only Glue jobs can use the table.',
    advice: 'Convert the data to Parquet in a job, and query that.',
  },
  XmlSelfClosingRows: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning: 'The rows are written like `<row/>`, which Glue jobs cannot read.',
    advice: 'Write each row with an end tag.',
  },
  IonRepeatedField: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'A struct has the same field twice, ignoring case, and Athena reads only one of them.',
    advice: 'Use distinct names, or a list.',
  },
  IonMixedTypes: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning: 'A field holds values of Ion types that no single column type can read, so queries on it fail.',
    advice: 'Write the field as one type.',
  },
  IonFieldLeftOut: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning: 'A nested field was left out, because a Hive type cannot hold its name.',
    advice: 'Rename the field, or give it a column of its own with a path extractor in `serdeParameters`.',
  },
  IncompatibleFiles: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning:
      'This file needs different SerDe settings from the others, such as another separator. Its folder is rejected.',
    advice: 'Write all files in the same way.',
  },
  FilesMisaligned: {
    category: 'FileContent',
    effect: 'WrongRows',
    meaning:
      'A change file from AWS DMS has one column more than the full load beside it, so values land in the wrong columns.',
    advice: 'Set `IncludeOpForFullLoad` on the DMS endpoint, or keep the two kinds of file apart.',
  },
  LimitExceeded: {
    category: 'FileContent',
    effect: 'QueryFails',
    meaning: 'The file exceeds one of the [limits](formats.md#limits). Its folder is rejected.',
    advice: 'List the `columns` yourself, and set `inferSchema: false`.',
  },
  TypeConflict: {
    category: 'Schema',
    effect: 'QueryFails',
    meaning:
      "A column in the file has a type that the table's column cannot be widened to. Its folder is rejected.",
    advice: 'Pin the type that the message names. If it says that no pin reads both, rewrite the file.',
    cure: pinning,
    milder: "Rewrite the file with the table's type",
  },
  ColumnsShifted: {
    category: 'Schema',
    effect: 'WrongRows',
    meaning:
      "The file is read by position, and its columns are in a different order from the table's. Its folder is rejected.",
    advice: "Rewrite the file in the table's order, with any new columns last.",
  },
  SchemaHeld: {
    category: 'Schema',
    effect: 'WrongRows',
    meaning: 'The file needs a change to the schema, but `updateBehavior` is `LOG`. Its folder is rejected.',
    advice: 'Change the table by hand, or set `updateBehavior: UPDATE_IN_DATABASE`.',
    cure: () => ({ updateBehavior: 'UPDATE_IN_DATABASE' }),
  },
  PinnedTypeMismatch: {
    category: 'Schema',
    effect: 'WrongRows',
    meaning:
      'Some values do not fit a pinned type, so engines will round them, refuse them or read them as NULL.',
    advice: 'Pin the type that the message names, or change the data.',
    cure: pinning,
    milder: 'Change the data',
  },
  UndocumentedCast: {
    category: 'Schema',
    effect: 'None',
    meaning:
      "A Parquet or ORC column is pinned to a type that Trino casts it to, but Athena's guide does not list that cast.",
    advice: 'Try a query in Athena, or rewrite the file with the pinned type.',
  },
  RoundedNumbers: {
    category: 'Schema',
    effect: 'WrongRows',
    meaning:
      'A column holds fractions, so it is a `double`, and also numbers with more digits than a `double` keeps.',
    advice: 'Pin the column as a `decimal` or a `string`.',
    cure: pinning,
    milder: 'Write the numbers with fewer digits',
  },
  TypedQuotedCsv: {
    category: 'Schema',
    effect: 'QueryFails',
    meaning:
      'The table uses `OpenCSVSerde` and has a column that is not a `string`. Athena fails if a cell of that column is empty, and Trino ignores the type.',
    advice: 'Pin the column as `string`, and cast it in queries.',
    cure: pinning,
  },
  OverwriteChangedType: {
    category: 'Schema',
    effect: 'QueryFails',
    meaning:
      "`schemaEvolution: Overwrite` gave a column a type that older data may not fit. The warning stays while a partition is known to have such data. In an unpartitioned table, or under a predicate, it stays until you change `columns`, `sampleSize` or the format's options.",
    advice: 'Rewrite the old data, or pin the column.',
    cure: pinning,
    milder: 'Rewrite the older data',
  },
  UnmanagedPartitions: {
    category: 'Schema',
    effect: 'QueryFails',
    meaning:
      'A type or the SerDe changed, but the partitions outside `pushDownPredicate` were not updated to match.',
    advice: 'Remove the predicate for one pass.',
  },
  ViewTypeLost: {
    about: 'view',
    category: 'Schema',
    effect: 'None',
    meaning:
      'A later value does not fit the type that a column had in the [typed view](views.md), so the view has changed.',
    advice:
      'Correct or remove the value. To accept the change, drop the view, which the next pass makes anew.',
  },
  ViewAmbiguousValues: {
    about: 'view',
    category: 'Schema',
    effect: 'None',
    meaning: 'A column stays text in the view, because its dates or numbers can be read in two ways.',
    advice:
      'Write them as `2024-03-01` or `1234.5`, wait for a value that settles it, or name the column in `typedView.keepText`.',
  },
  MixedFormats: {
    category: 'Layout',
    effect: 'QueryFails',
    meaning: 'The file is in a different format from the table. Its folder is rejected.',
    advice: 'Give each format its own folder and table.',
  },
  UnrelatedFiles: {
    category: 'Layout',
    effect: 'None',
    meaning: 'The file shares no column with the other files in its folder.',
    advice: 'Give each kind of file its own folder and table.',
  },
  SideFile: {
    category: 'Layout',
    effect: 'WrongRows',
    meaning:
      'The file is a read-me, a manifest or [the like](partitions.md#files-that-are-not-rows). Engines read it with the data, so queries return false rows or fail.',
    advice: 'Move the file out, or start its name with `_`.',
  },
  StrayFile: {
    category: 'Layout',
    effect: 'None',
    meaning:
      'The file lies in no partition, so no query reads it. If it may hold rows, the effect is `MissingRows`.',
    advice: 'Move or exclude the file.',
  },
  ExcludedFileStillRead: {
    category: 'Layout',
    effect: 'WrongRows',
    meaning: 'An excluded file lies inside a partition, where Athena still reads it.',
    advice: 'Move the file out, or start its name with `_`.',
  },
  MarkerReadAsData: {
    category: 'Layout',
    effect: 'WrongRows',
    meaning: 'The `readyMarker` has content, and a name that engines do not skip, so they read it as data.',
    advice: "Start the marker's name with `_`.",
  },
  PartitionKeysMismatch: {
    category: 'Layout',
    effect: 'MissingRows',
    meaning: 'The folder has different partition keys from the table. It is rejected.',
    advice: 'Move or exclude the folder.',
  },
  IgnoredFolderKeys: {
    category: 'Layout',
    effect: 'None',
    meaning:
      'An unpartitioned table has folders named `key=value`. You cannot query those keys, because they are not columns.',
    advice: 'Make a new table with `partitionKeys`.',
  },
  InvalidPartitionValue: {
    category: 'Layout',
    effect: 'MissingRows',
    meaning:
      "The value in the folder's name does not fit its key's type, or Glue cannot store it. The folder is rejected.",
    advice: 'Rename or exclude the folder, or make the key a `string`.',
  },
  DuplicatePartition: {
    category: 'Layout',
    effect: 'MissingRows',
    meaning:
      'The folder has the same partition values as a partition that points elsewhere. It is rejected. If that partition is of another format, it is taken for a compaction, and only a newer file in the folder is reported.',
    advice: 'Merge the two folders, or compact again.',
  },
  PartitionRefused: {
    category: 'Layout',
    effect: 'MissingRows',
    meaning: 'Glue refused one partition as invalid.',
    advice: "Read Glue's reason in the message.",
  },
  MissingData: {
    category: 'Layout',
    effect: 'None',
    meaning:
      "A partition has no files, is no longer declared in `partitions`, or is no longer under the table's location.",
    advice: 'Restore the data, or set `deleteBehavior`.',
  },
  TooManyDeletes: {
    category: 'Layout',
    effect: 'None',
    meaning: 'The data of more partitions is gone than `maxDeletePercent` allows, so none was deleted.',
    advice: 'Check the location, or raise the limit.',
  },
  NoData: {
    category: 'Layout',
    effect: 'None',
    meaning: 'The table exists, but its location has become empty.',
    advice: 'Check the location.',
  },
  HeaderGuessed: {
    category: 'Settings',
    effect: 'None',
    meaning: 'The first row of a CSV file could be either a header or data, so the operator had to guess.',
    advice: 'Set `formatOptions.withHeader`.',
  },
  XmlRowTagNotFound: {
    category: 'Settings',
    effect: 'MissingRows',
    meaning: 'The file has no element with the name in `rowTag`. Its folder is rejected.',
    advice: 'Correct `rowTag`. The message suggests a name.',
  },
  GrokMismatch: {
    category: 'Settings',
    effect: 'WrongRows',
    meaning:
      'Some lines do not match the pattern, and are read as NULLs. The folder is rejected if no line matches, or if `StrictMode` is set.',
    advice: 'Correct the part of `logFormat` that the message names.',
  },
  GrokTypeMismatch: {
    category: 'Settings',
    effect: 'WrongRows',
    meaning:
      'A typed capture matched a value of another type. The folder is rejected if `StrictMode` is set.',
    advice: "Change the capture's type, or set `MISSING`.",
  },
  OutdatedSerde: {
    category: 'Settings',
    effect: 'WrongRows',
    meaning: "An adopted table has `CloudTrailSerde`, which misses CloudTrail's newer fields.",
    advice:
      "In Glue, set the table's SerDe to `org.apache.hive.hcatalog.data.JsonSerDe`. The next pass updates the partitions.",
  },
  DialectOverridden: {
    category: 'Settings',
    effect: 'WrongRows',
    meaning:
      '`parameters` or `serdeParameters` makes engines split the files differently from how the operator read them.',
    advice: 'Remove the parameter, and use `formatOptions` instead.',
    cure: removingParameter,
  },
  DeletesNotSeen: {
    category: 'Settings',
    effect: 'None',
    meaning:
      '`deleteBehavior` has no effect, because `CRAWL_NEW_FOLDERS_ONLY` never looks at registered folders.',
    advice: 'Use another `recrawlBehavior`.',
    cure: () => ({ recrawlBehavior: 'CRAWL_EVERYTHING' }),
  },
  CostlyListing: {
    category: 'Settings',
    effect: 'None',
    meaning:
      'With `CRAWL_EVERYTHING`, each pass makes at least 200 list requests, and they add up to at least $3 a month.',
    advice: 'Use another `recrawlBehavior`, or a longer `interval`.',
  },
  IndexFailed: {
    category: 'Settings',
    effect: 'None',
    meaning: "Glue could not build or change a partition index, or the index's name is already taken.",
    advice: 'Fix what the message names, and give the index a new name.',
  },
  ViewOutdated: {
    about: 'view',
    category: 'Settings',
    effect: 'QueryFails',
    meaning:
      'The view no longer fits the table or its data, and the spec does not let the operator change it.',
    advice: 'Set `updateBehavior: UPDATE_IN_DATABASE` and `enableUpdateCatalog: true`.',
    cure: () => ({ updateBehavior: 'UPDATE_IN_DATABASE', enableUpdateCatalog: true }),
  },
  ViewNameTaken: {
    about: 'view',
    category: 'Settings',
    effect: 'WrongRows',
    meaning: "Another table or view has the view's name, and is left as it is.",
    advice: 'Set `typedView.name`.',
  },
  ViewNotWritten: {
    about: 'view',
    category: 'Settings',
    effect: 'QueryFails',
    meaning: 'Glue refused the view, or its query is longer than Glue allows.',
    advice: 'Fix what the message names.',
  },
  ProjectionEnabled: {
    about: 'projection',
    category: 'Settings',
    effect: 'None',
    meaning:
      'The table has the parameter `projection.enabled=true` without `partitionProjection`, so Athena ignores the partitions in Glue, and nothing keeps the [projection](projection.md) true to the folders.',
    advice: 'Set `partitionProjection`, or remove the parameter.',
  },
  ProjectionExposesFolder: {
    about: 'projection',
    category: 'Settings',
    effect: 'WrongRows',
    meaning:
      'Under projection, Athena reads a folder that is rejected, excluded, or still without its ready marker.',
    advice: 'Mend or move the folder, or do without projection.',
  },
  ProjectionHidesFolder: {
    about: 'projection',
    category: 'Settings',
    effect: 'MissingRows',
    meaning:
      'Under projection, Athena returns no rows from this folder. The message names the key and the value, or the template.',
    advice: "Widen the key's settings, or rename or move the folder.",
  },
  ProjectionInvalid: {
    about: 'projection',
    category: 'Settings',
    effect: 'QueryFails',
    meaning: 'A projection parameter is missing or malformed, so every query fails.',
    advice: 'Correct it, or set `partitionProjection`.',
  },
  ProjectionMisreadsFolder: {
    about: 'projection',
    category: 'Settings',
    effect: 'WrongRows',
    meaning:
      "Under projection, a key gets another value than the partition has, such as one with its `%3A` escapes, or the files need the partition's own types or SerDe.",
    advice: 'Rename the folder or rewrite its files, or do without projection.',
  },
  ProjectionMostlyEmpty: {
    about: 'projection',
    category: 'Settings',
    effect: 'None',
    meaning:
      "Over half of the projected folders, and more than 1,000, hold no data. Athena lists each one that a query's filter allows.",
    advice: 'Filter on the keys, narrow a key, or do without projection.',
  },
  ProjectionOff: {
    about: 'projection',
    category: 'Settings',
    effect: 'None',
    meaning: '`partitionProjection` writes no parameters, because no settings fit one of the keys.',
    advice: "State that key's settings, or wait for its first folder.",
  },
  ProjectionSpelling: {
    about: 'projection',
    category: 'Settings',
    effect: 'None',
    meaning:
      'Under projection, a key is spelled as in the paths, such as `2024/03/01`, and the registered partitions have `2024-03-01`.',
    advice: "Use the paths' spelling in Athena's filters.",
  },
  UnconfirmedCommit: {
    category: 'Lakehouse',
    effect: 'None',
    meaning:
      'The entry points at the metadata file with the highest number, and nothing in S3 shows that its commit succeeded.',
    advice:
      "Compare it with the writer's catalog. If it is the current file, state it as `iceberg.metadataLocation`.",
  },
  NewerMetadata: {
    category: 'Lakehouse',
    effect: 'None',
    meaning:
      'There is a metadata file after the one that the entry points at. Its commit may have failed or be under way.',
    advice: 'Nothing, if the writer commits through Glue. Otherwise set `iceberg.follow: true`.',
  },
  EntryBehind: {
    category: 'Lakehouse',
    effect: 'MissingRows',
    meaning:
      "The table has commits after the entry's, and queries do not see them. They were not made through Glue, or the spec states an older file.",
    advice: 'Set `iceberg.follow: true`, or state the current file and have the writer commit through Glue.',
  },
  TableLocationDiffers: {
    category: 'Lakehouse',
    effect: 'None',
    meaning:
      'The metadata gives the table another folder than `location`, as that of a copied table does. Engines read and write there.',
    advice: "State that folder as `location`, or rewrite the copy's paths.",
  },
  SharedIcebergLocation: {
    category: 'Lakehouse',
    effect: 'None',
    meaning:
      "A set's Iceberg table also has an entry in another database, so [Glue's optimizers can delete its files](iceberg.md#one-entry-for-each-table).",
    advice: "Exclude the folder from the set, and drop the set's entry.",
  },
  UnsupportedFeature: {
    category: 'Lakehouse',
    effect: 'QueryFails',
    meaning: 'The table uses a feature that Athena does not read. The message names it.',
    advice: "Drop the feature with the table's writer, or use another engine.",
  },
  LogStartMissing: {
    category: 'Lakehouse',
    effect: 'QueryFails',
    meaning:
      '`_last_checkpoint` names a checkpoint that is gone or whose next commit is, or it names none and the first commit has expired. Trino then fails or returns old rows.',
    advice: "Write a new checkpoint with the table's writer.",
  },
  FieldNameChanged: {
    category: 'Lakehouse',
    effect: 'None',
    meaning:
      "A struct's field has a name that a type in Glue cannot hold, so the entry has `_` in place of some characters. Queries use the name in the log.",
    advice: 'Rename the field if Glue and the log must agree, as for Lake Formation.',
  },
  StatedColumnIgnored: {
    category: 'Lakehouse',
    effect: 'None',
    meaning:
      "An entry in `columns` has another type than the table's metadata gives it, or names no column. Engines follow the metadata.",
    advice: 'Correct or remove the entry.',
  },
  AccessDenied: {
    category: 'Access',
    effect: 'QueryFails',
    meaning:
      "The operator's role may not read the object, or the object's encryption key cannot be used. Its folder is rejected.",
    advice:
      "Allow `s3:GetObject`, and the use of the object's KMS key. Enable a disabled key, and rewrite an object that uses SSE-C.",
  },
  ArchivedObject: {
    category: 'Access',
    effect: 'MissingRows',
    meaning: 'The object is archived and has not been restored, so Athena skips its rows.',
    advice:
      'Restore it and set `read_restored_glacier_objects: "true"` in `parameters`, or use Glacier Instant Retrieval.',
  },
  RestoredObjectSkipped: {
    category: 'Access',
    effect: 'MissingRows',
    meaning: 'The object has been restored from an archive, but Athena still skips its rows.',
    advice: 'Set `read_restored_glacier_objects: "true"` in `parameters`.',
    cure: () => ({ parameters: { read_restored_glacier_objects: 'true' } }),
  },
  ViewNotDeleted: {
    about: 'view',
    category: 'Access',
    effect: 'None',
    meaning: 'Glue refused to delete a view that the spec no longer names.',
    advice: 'Allow `glue:DeleteTable` on the view, or drop it yourself.',
  },
  EventQueueMissing: {
    category: 'Platform',
    effect: 'None',
    meaning:
      'The table is in event mode, but its GlueCatalog names no queue. New data is found only at each `interval`.',
    advice: 'Set `eventQueueUrl` on the GlueCatalog.',
  },
  EventQueueUnreadable: {
    category: 'Platform',
    effect: 'None',
    meaning:
      "The operator cannot receive or delete the event queue's messages. New data may be found only at each `interval`.",
    advice: "Correct `eventQueueUrl` or the role's permissions. The message names the call that failed.",
  },
  EventQueueShared: {
    category: 'Platform',
    effect: 'None',
    meaning: "Another shard reads the table's event queue, so this one gets no messages.",
    advice: 'Move the table to that shard, or give this shard a GlueCatalog with its own queue.',
  },
  EventsMissed: {
    category: 'Platform',
    effect: 'None',
    meaning: 'A full pass found new data that [no S3 event announced](events.md#when-events-do-not-arrive).',
    advice: "Check the bucket's notifications and the queue's policy, and that nothing else reads the queue.",
  },
  UnknownFields: {
    category: 'Platform',
    effect: 'None',
    meaning: 'The CRD is newer than the operator, which ignores the fields that the message names.',
    advice: 'Upgrade the operator.',
  },
} satisfies Record<string, CatalogueEntry>;

export type FindingCode = keyof typeof CATALOGUE;

/** A newer release may have stored a code that this one lacks. It is not taken for harmless. */
const UNKNOWN: CatalogueEntry = { category: 'Platform', effect: 'WrongRows', meaning: '', advice: '' };

export const entryFor = (code: string): CatalogueEntry =>
  Object.hasOwn(CATALOGUE, code) ? CATALOGUE[code as FindingCode] : UNKNOWN;

export const makesQueriesWrong = (code: string): boolean => entryFor(code).effect !== 'None';
