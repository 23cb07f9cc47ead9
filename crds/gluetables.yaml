# Generated from src/api by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: gluetables.gluecatalog.dev
  annotations:
    kustomize.toolkit.fluxcd.io/prune: disabled
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
spec:
  group: gluecatalog.dev
  scope: Namespaced
  names:
    kind: GlueTable
    listKind: GlueTableList
    singular: gluetable
    plural: gluetables
    shortNames:
      - gt
      - gtable
    categories:
      - glue
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Database
          type: string
          jsonPath: .spec.database
        - name: Format
          type: string
          jsonPath: .status.format
        - name: Partitions
          type: integer
          jsonPath: .status.partitions.total
        - name: Queryable
          type: string
          jsonPath: .status.conditions[?(@.type=="Queryable")].status
        - name: Last data
          type: date
          jsonPath: .status.lastDataTime
          priority: 1
        - name: Rejected
          type: integer
          jsonPath: .status.partitions.rejected
          priority: 1
        - name: Location
          type: string
          jsonPath: .spec.location
          priority: 1
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
        - name: Degraded
          type: string
          jsonPath: .status.conditions[?(@.type=="Degraded")].reason
        - name: Stale
          type: string
          jsonPath: .status.conditions[?(@.type=="Stale")].status
        - name: Suspended
          type: boolean
          jsonPath: .spec.suspend
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Synced
          type: date
          jsonPath: .status.lastSyncTime
          priority: 1
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
      schema:
        openAPIV3Schema:
          type: object
          description: A Glue table that follows the data under an S3 folder.
          required:
            - spec
          properties:
            apiVersion:
              type: string
              description: The API group and version.
            kind:
              type: string
              description: The kind of resource.
            metadata:
              type: object
            spec:
              type: object
              properties:
                database:
                  type: string
                  minLength: 1
                  maxLength: 255
                  description: Glue database name. The table waits until it exists. Immutable.
                  x-kubernetes-validations:
                    - rule: "!self.matches(r'\\p{Cc}')"
                      message: "must not hold line breaks or control characters: remove them"
                name:
                  description: Glue table name. If unset, metadata.name with - and . as _. Immutable.
                  type: string
                  minLength: 1
                  maxLength: 255
                  x-kubernetes-validations:
                    - rule: "!self.matches(r'\\p{Cc}')"
                      message: "must not hold line breaks or control characters: remove them"
                location:
                  type: string
                  maxLength: 1024
                  description: "The folder that holds the data: s3://bucket/prefix."
                  x-kubernetes-validations:
                    - rule: self.matches(r'^s3://')
                      message: must start with s3://, as in s3://bucket/prefix
                    - rule: self.matches(r'^s3://[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](/|$)')
                      message: needs a bucket name of 3 to 63 lower-case letters, digits, dots and hyphens
                    - rule: "!self.matches(r'^s3://[^/]*\\.\\.')"
                      message: needs a bucket name without two dots in a row
                    - rule: "!self.matches(r'/\\.\\.?(/|$)')"
                      message: "must not have . or .. as a folder: write the path in full"
                    - rule: "!self.matches(r'/.*//')"
                      message: "must not have // in its path: Athena reads it as one slash"
                    - rule: "!self.matches(r'[*?[{]')"
                      message: "must be one folder, not a glob: use exclusions or pathTemplate to choose within it"
                    - rule: "!self.matches(r'\\p{Cc}')"
                      message: "must not hold line breaks or control characters: remove them"
                format:
                  description: The format. If unset, detected from content; delta and iceberg must be stated.
                  type: string
                  enum:
                    - csv
                    - json
                    - avro
                    - parquet
                    - glueparquet
                    - orc
                    - ion
                    - xml
                    - grokLog
                    - delta
                    - iceberg
                iceberg:
                  description: Which metadata file an Iceberg table is registered with.
                  type: object
                  properties:
                    metadataLocation:
                      description: The exact metadata file to register. If unset, the newest under location. It never moves an entry back.
                      type: string
                      maxLength: 1024
                      x-kubernetes-validations:
                        - rule: self.matches(r'^s3://')
                          message: must start with s3://, as in s3://bucket/prefix
                        - rule: self.matches(r'^s3://[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](/|$)')
                          message: needs a bucket name of 3 to 63 lower-case letters, digits, dots and hyphens
                        - rule: "!self.matches(r'^s3://[^/]*\\.\\.')"
                          message: needs a bucket name without two dots in a row
                        - rule: "!self.matches(r'/\\.\\.?(/|$)')"
                          message: "must not have . or .. as a folder: write the path in full"
                        - rule: "!self.matches(r'/.*//')"
                          message: "must not have // in its path: Athena reads it as one slash"
                        - rule: "!self.matches(r'[*?[{]')"
                          message: "must be one folder, not a glob: use exclusions or pathTemplate to choose within it"
                        - rule: "!self.matches(r'\\p{Cc}')"
                          message: "must not hold line breaks or control characters: remove them"
                        - rule: self.matches(r'\.metadata\.json(\.gz)?$')
                          message: must name a file that ends in .metadata.json or .metadata.json.gz
                    follow:
                      description: If true, the entry follows a table whose writer does not commit through Glue.
                      type: boolean
                formatOptions:
                  description: Options as Glue spells them. A stated option beats detection.
                  type: object
                  properties:
                    separator:
                      type: string
                      minLength: 1
                      maxLength: 1
                      description: "csv: the field separator."
                    escaper:
                      type: string
                      minLength: 1
                      maxLength: 1
                      description: "csv: the escape character."
                    quoteChar:
                      description: "csv: the quote; -1 turns quoting off."
                      x-kubernetes-int-or-string: true
                      x-kubernetes-validations:
                        - rule: "type(self) == int ? self == -1 : self == '-1' || size(self) == 1"
                          message: must be one character, or -1 to turn quoting off
                    multiLine:
                      type: boolean
                      description: "csv, json: a record may span lines."
                    withHeader:
                      type: boolean
                      description: "csv: the first row names the columns."
                    writeHeader:
                      type: boolean
                      description: "csv: kept as a table parameter for jobs that write the table."
                    skipFirst:
                      type: boolean
                      description: "csv: the first data row is skipped."
                    encoding:
                      type: string
                      maxLength: 64
                      description: "csv, xml: the character encoding."
                    jsonPath:
                      type: string
                      maxLength: 1024
                      description: "json: where the records are, such as $.Records[*]."
                    version:
                      type: string
                      enum:
                        - "1.7"
                        - "1.8"
                      description: "avro: 1.7 gives underlying types, 1.8 Glue's logical types."
                    useGlueParquetWriter:
                      type: boolean
                      description: "parquet: the same as the format glueparquet."
                    compression:
                      type: string
                      enum:
                        - uncompressed
                        - snappy
                        - gzip
                        - lzo
                        - brotli
                        - lz4
                        - zstd
                      description: "parquet: kept as a table parameter for jobs that write the table."
                    blockSize:
                      type: integer
                      minimum: 1
                      description: "parquet: bytes in a row group, kept as a table parameter for writers."
                    pageSize:
                      type: integer
                      minimum: 1
                      description: "parquet: bytes in a page, kept as a table parameter for writers."
                    rowTag:
                      type: string
                      minLength: 1
                      maxLength: 255
                      description: "xml: the element that is one row."
                    excludeAttribute:
                      type: boolean
                      description: "xml: attributes give no columns."
                    treatEmptyValuesAsNulls:
                      type: boolean
                      description: "xml: empty and blank values are nulls."
                    attributePrefix:
                      type: string
                      maxLength: 64
                      description: "xml: put before the names of attributes; _ if unset."
                    valueTag:
                      type: string
                      minLength: 1
                      maxLength: 255
                      description: "xml: names the text of an element with attributes; _VALUE if unset."
                    ignoreSurroundingSpaces:
                      type: boolean
                      description: "xml: spaces around values are ignored."
                    withSchema:
                      type: string
                      maxLength: 262144
                      description: "xml: the schema, as Glue's JSON schema text."
                    logFormat:
                      type: string
                      minLength: 1
                      maxLength: 8192
                      description: "grokLog: the grok pattern of a line."
                    customPatterns:
                      type: string
                      maxLength: 65536
                      description: "grokLog: further patterns, one NAME REGEX a line."
                    MISSING:
                      type: string
                      maxLength: 64
                      description: "grokLog: the text of a missing value; - if unset."
                    LineCount:
                      type: integer
                      description: "grokLog: lines in a record. Only 1 is supported."
                      enum:
                        - 1
                    StrictMode:
                      type: boolean
                      description: "grokLog: a line that does not fit rejects its file."
                partitionKeys:
                  description: Ordered key names; [] means unpartitioned. If unset, discovered from the folders.
                  maxItems: 64
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 255
                    x-kubernetes-validations:
                      - rule: "!self.matches(r'\\p{Cc}')"
                        message: "must not hold line breaks or control characters: remove them"
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.lowerAscii() == b.lowerAscii()))
                      message: must not name a key twice, in any letter case
                columns:
                  description: Pins these columns; the data supplies the rest. An entry named like a partition key types that key.
                  maxItems: 4096
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        minLength: 1
                        maxLength: 255
                        description: Name of the column or partition key.
                        x-kubernetes-validations:
                          - rule: "!self.matches(r'\\p{Cc}')"
                            message: "must not hold line breaks or control characters: remove them"
                      type:
                        type: string
                        minLength: 1
                        maxLength: 131072
                        description: A Hive type, such as bigint or array<string>.
                      comment:
                        description: Comment in Glue.
                        type: string
                        maxLength: 255
                        x-kubernetes-validations:
                          - rule: "!self.matches(r'[\\n\\r]')"
                            message: "must be one line: Glue refuses line breaks here"
                    required:
                      - name
                      - type
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - name
                inferSchema:
                  default: true
                  description: If false, columns is the whole schema and no file is opened.
                  type: boolean
                enableUpdateCatalog:
                  default: true
                  description: If false, nothing is written and status lists what would change.
                  type: boolean
                updateBehavior:
                  default: UPDATE_IN_DATABASE
                  description: With LOG, an existing table's schema never changes, and only partitions that fit it are added.
                  type: string
                  enum:
                    - UPDATE_IN_DATABASE
                    - LOG
                schemaEvolution:
                  default: Merge
                  description: Merge appends and widens, and never drops. Overwrite takes the last partition's schema.
                  type: string
                  enum:
                    - Merge
                    - Overwrite
                deleteBehavior:
                  default: LOG
                  description: What happens to a partition whose data is gone.
                  type: string
                  enum:
                    - LOG
                    - DEPRECATE_IN_DATABASE
                    - DELETE_FROM_DATABASE
                maxDeletePercent:
                  default: 50
                  description: A pass that would delete more of the partitions than this, and more than 10, deletes none.
                  type: integer
                  minimum: 0
                  maximum: 100
                recrawlBehavior:
                  default: CRAWL_EVERYTHING
                  description: List every object, look only for unregistered folders, or follow S3 events.
                  type: string
                  enum:
                    - CRAWL_EVERYTHING
                    - CRAWL_NEW_FOLDERS_ONLY
                    - CRAWL_EVENT_MODE
                sampleSize:
                  default: 2
                  description: How many new files of each folder are sampled even when readBudget is used up. 0 means all of them. An unpartitioned table gets at least 100.
                  type: integer
                  minimum: 0
                readBudget:
                  description: "How much one pass reads beyond the samples: a number of bytes such as 512Mi or 2Gi, 0, or all. If unset, 512Mi. Text counts as inflated, and every file as at least 256 KiB."
                  x-kubernetes-int-or-string: true
                  x-kubernetes-validations:
                    - rule: "type(self) == int ? self >= 0 : self.matches(r'^(all|[0-9]+(\\.[0-9]+)?([KMGT]i|[kMGT])?)$')"
                      message: must be a number of bytes such as 512Mi or 2Gi, 0, or all
                staleAfter:
                  description: With no data file newer than this, the condition Stale is true. If unset, there is no such condition.
                  type: string
                  maxLength: 32
                  x-kubernetes-validations:
                    - rule: self.matches(r'^([0-9]+(\.[0-9]+)?(ms|s|m|h))+$')
                      message: must be a duration in h, m or s, such as 10m or 1h30m
                    - rule: "!self.matches(r'^([0-9]+(\\.[0-9]+)?(ms|s|m|h))+$') || duration(self) >= duration('1s') && duration(self) <= duration('8760h')"
                      message: must be from 1s to 8760h
                readyMarker:
                  description: A folder is registered only once it holds a file of this name.
                  type: string
                  minLength: 1
                  maxLength: 255
                  x-kubernetes-validations:
                    - rule: "!self.matches(r'\\p{Cc}')"
                      message: "must not hold line breaks or control characters: remove them"
                    - rule: "!self.matches(r'/')"
                      message: must be a file name such as _SUCCESS, without a slash
                exclusions:
                  description: Globs to leave out, relative to location.
                  maxItems: 256
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 1024
                pathTemplate:
                  description: The folder layout, such as {account}/logs/{dt:3}. {dt:3} reads 2024/03/01 as 2024-03-01, and {:latest} stands for the newest folder at its level.
                  type: string
                  minLength: 1
                  maxLength: 1024
                pushDownPredicate:
                  description: A Spark SQL predicate on partition keys. Folders outside it are neither listed nor managed.
                  type: string
                  minLength: 1
                  maxLength: 8192
                partitions:
                  description: Partitions declared one by one.
                  maxItems: 1000
                  type: array
                  items:
                    type: object
                    properties:
                      values:
                        minItems: 1
                        maxItems: 64
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 1024
                        description: One value for each partition key.
                      location:
                        type: string
                        maxLength: 1024
                        description: The partition's folder, anywhere in S3.
                        x-kubernetes-validations:
                          - rule: self.matches(r'^s3://')
                            message: must start with s3://, as in s3://bucket/prefix
                          - rule: self.matches(r'^s3://[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](/|$)')
                            message: needs a bucket name of 3 to 63 lower-case letters, digits, dots and hyphens
                          - rule: "!self.matches(r'^s3://[^/]*\\.\\.')"
                            message: needs a bucket name without two dots in a row
                          - rule: "!self.matches(r'/\\.\\.?(/|$)')"
                            message: "must not have . or .. as a folder: write the path in full"
                          - rule: "!self.matches(r'/.*//')"
                            message: "must not have // in its path: Athena reads it as one slash"
                          - rule: "!self.matches(r'[*?[{]')"
                            message: "must be one folder, not a glob: use exclusions or pathTemplate to choose within it"
                          - rule: "!self.matches(r'\\p{Cc}')"
                            message: "must not hold line breaks or control characters: remove them"
                    required:
                      - values
                      - location
                partitionIndexes:
                  description: Partition indexes, managed in place.
                  maxItems: 3
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        minLength: 1
                        maxLength: 255
                        description: Name of the index.
                        x-kubernetes-validations:
                          - rule: "!self.matches(r'\\p{Cc}')"
                            message: "must not hold line breaks or control characters: remove them"
                      keys:
                        minItems: 1
                        maxItems: 64
                        type: array
                        items:
                          type: string
                          minLength: 1
                          maxLength: 255
                          x-kubernetes-validations:
                            - rule: "!self.matches(r'\\p{Cc}')"
                              message: "must not hold line breaks or control characters: remove them"
                        description: The partition keys to index, in order.
                        x-kubernetes-validations:
                          - rule: self.all(a, self.exists_one(b, a.lowerAscii() == b.lowerAscii()))
                            message: must not name a key twice, in any letter case
                    required:
                      - name
                      - keys
                  x-kubernetes-validations:
                    - rule: self.all(a, self.exists_one(b, a.name.lowerAscii() == b.name.lowerAscii()))
                      message: must not name an index twice, in any letter case
                partitionProjection:
                  description: Keeps Athena's partition projection true to the folders. {} infers every key.
                  type: object
                  properties:
                    keys:
                      description: Settings by partition key. What is not stated is inferred from the folders.
                      type: object
                      additionalProperties:
                        type: object
                        properties:
                          type:
                            description: If unset, inferred. injected is never inferred.
                            type: string
                            enum:
                              - enum
                              - integer
                              - date
                              - injected
                          range:
                            description: The first and the last integer or date, as in 2024-01-01,NOW. A stated range never grows.
                            type: string
                            maxLength: 255
                            x-kubernetes-validations:
                              - rule: self.matches(r'^[^,]+,[^,]+$')
                                message: must be the first and the last value, as in 0,23 or 2024-01-01,NOW
                          format:
                            description: How folders spell a date, in Java's letters, such as yyyy/MM/dd.
                            type: string
                            minLength: 1
                            maxLength: 255
                            x-kubernetes-validations:
                              - rule: "!self.matches(r'\\p{Cc}')"
                                message: "must not hold line breaks or control characters: remove them"
                          interval:
                            description: The step from one integer or date to the next.
                            type: integer
                            minimum: 1
                            maximum: 2147483647
                          intervalUnit:
                            description: The unit of a date's interval.
                            type: string
                            enum:
                              - YEARS
                              - MONTHS
                              - WEEKS
                              - DAYS
                              - HOURS
                              - MINUTES
                              - SECONDS
                              - MILLIS
                          digits:
                            description: The width to which an integer is padded with zeros.
                            type: integer
                            minimum: 1
                            maximum: 64
                          values:
                            description: The values of an enum. A stated list never grows.
                            minItems: 1
                            maxItems: 10000
                            type: array
                            items:
                              type: string
                              maxLength: 1024
                              pattern: ^[^,]+$
                        x-kubernetes-validations:
                          - rule: (!has(self.type) || self.type == 'enum') && !(has(self.range) || has(self.interval) || has(self.digits) || has(self.format) || has(self.intervalUnit)) || (!has(self.type) || self.type == 'integer') && !(has(self.values) || has(self.format) || has(self.intervalUnit)) || (!has(self.type) || self.type == 'date') && !(has(self.values) || has(self.digits)) || (!has(self.type) || self.type == 'injected') && !(has(self.values) || has(self.range) || has(self.interval) || has(self.digits) || has(self.format) || has(self.intervalUnit))
                            message: "must keep to one type: enum takes values; integer takes range, interval and digits; date takes range, format, interval and intervalUnit; injected takes nothing"
                      maxProperties: 64
                typedView:
                  description: Keeps a view beside the table, with the true types of its text columns.
                  type: object
                  properties:
                    name:
                      description: Name of the view. If unset, the table's name with _typed.
                      type: string
                      minLength: 1
                      maxLength: 255
                      x-kubernetes-validations:
                        - rule: "!self.matches(r'\\p{Cc}')"
                          message: "must not hold line breaks or control characters: remove them"
                    catalog:
                      description: The name that the query engine has for the Glue catalog. If unset, awsdatacatalog.
                      type: string
                      minLength: 1
                      maxLength: 255
                      x-kubernetes-validations:
                        - rule: "!self.matches(r'\\p{Cc}')"
                          message: "must not hold line breaks or control characters: remove them"
                    keepText:
                      description: Columns and keys that the view leaves as they are, such as codes that look like numbers.
                      maxItems: 1000
                      type: array
                      items:
                        type: string
                        minLength: 1
                        maxLength: 255
                        x-kubernetes-validations:
                          - rule: "!self.matches(r'\\p{Cc}')"
                            message: "must not hold line breaks or control characters: remove them"
                serdeParameters:
                  description: SerDe parameters of the table and its partitions.
                  type: object
                  additionalProperties:
                    type: string
                    maxLength: 512000
                  maxProperties: 4096
                  x-kubernetes-validations:
                    - rule: self.all(key, !key.lowerAscii().startsWith('gluecatalog.dev/'))
                      message: "must not have keys under gluecatalog.dev/, where the operator keeps its records: remove them"
                    - rule: self.all(key, key.matches(r'^\P{Cc}{1,255}$'))
                      message: must have keys of 1 to 255 characters on one line
                description:
                  description: Description in Glue.
                  type: string
                  maxLength: 2048
                parameters:
                  description: Parameters in Glue. A key removed here is removed there; keys that others set are left alone.
                  type: object
                  additionalProperties:
                    type: string
                    maxLength: 512000
                  maxProperties: 4096
                  x-kubernetes-validations:
                    - rule: self.all(key, !key.lowerAscii().startsWith('gluecatalog.dev/'))
                      message: "must not have keys under gluecatalog.dev/, where the operator keeps its records: remove them"
                    - rule: self.all(key, key.matches(r'^\P{Cc}{1,255}$'))
                      message: must have keys of 1 to 255 characters on one line
                catalogRef:
                  default: default
                  description: Name of the GlueCatalog to use. Immutable.
                  type: string
                  maxLength: 253
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      message: "must be a Kubernetes name: lower-case letters and digits, with - or . between them"
                interval:
                  description: "Time between passes, with jitter: 10m, or 6h in event mode."
                  type: string
                  maxLength: 32
                  x-kubernetes-validations:
                    - rule: self.matches(r'^([0-9]+(\.[0-9]+)?(ms|s|m|h))+$')
                      message: must be a duration in h, m or s, such as 10m or 1h30m
                    - rule: "!self.matches(r'^([0-9]+(\\.[0-9]+)?(ms|s|m|h))+$') || duration(self) >= duration('1s') && duration(self) <= duration('8760h')"
                      message: must be from 1s to 8760h
                suspend:
                  default: false
                  description: Stops reconciling.
                  type: boolean
                adopt:
                  default: false
                  description: Takes over an entry that exists in Glue without an owner.
                  type: boolean
                deletionPolicy:
                  default: Retain
                  description: Delete removes the Glue entry, never the data, when the resource is deleted.
                  type: string
                  enum:
                    - Retain
                    - Delete
              required:
                - database
                - location
              description: The table that Glue should have.
              x-kubernetes-validations:
                - rule: "has(self.database) ? has(oldSelf.database) && self.database == oldSelf.database : !has(oldSelf.database)"
                  message: "cannot be changed, added or removed: create a new resource instead"
                  fieldPath: .database
                - rule: "has(self.name) ? has(oldSelf.name) && self.name == oldSelf.name : !has(oldSelf.name)"
                  message: "cannot be changed, added or removed: create a new resource instead"
                  fieldPath: .name
                - rule: "has(self.catalogRef) ? has(oldSelf.catalogRef) && self.catalogRef == oldSelf.catalogRef : !has(oldSelf.catalogRef)"
                  message: "cannot be changed, added or removed: create a new resource instead"
                  fieldPath: .catalogRef
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.formatOptions)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .formatOptions
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.partitionKeys)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .partitionKeys
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.inferSchema) || self.inferSchema in [true]"
                  message: "can only be true for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .inferSchema
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.schemaEvolution) || self.schemaEvolution in ['Merge']"
                  message: "can only be Merge for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .schemaEvolution
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.deleteBehavior) || self.deleteBehavior in ['LOG']"
                  message: "can only be LOG for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .deleteBehavior
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.maxDeletePercent) || self.maxDeletePercent in [50]"
                  message: "can only be 50 for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .maxDeletePercent
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.recrawlBehavior) || self.recrawlBehavior in ['CRAWL_EVERYTHING','CRAWL_EVENT_MODE']"
                  message: "can only be CRAWL_EVERYTHING or CRAWL_EVENT_MODE for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .recrawlBehavior
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.sampleSize) || self.sampleSize in [2]"
                  message: "can only be 2 for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .sampleSize
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.readBudget)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .readBudget
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.readyMarker)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .readyMarker
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.exclusions)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .exclusions
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.pathTemplate)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .pathTemplate
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.pushDownPredicate)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .pushDownPredicate
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.partitions)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .partitions
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.partitionIndexes)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .partitionIndexes
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.partitionProjection)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .partitionProjection
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.typedView)"
                  message: "means nothing for the formats delta and iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .typedView
                - rule: "!has(self.format) || self.format != 'iceberg' || !has(self.columns)"
                  message: "means nothing for the format iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .columns
                - rule: "!has(self.format) || self.format != 'iceberg' || !has(self.serdeParameters)"
                  message: "means nothing for the format iceberg, whose own metadata describes the table: remove it"
                  fieldPath: .serdeParameters
                - rule: "!has(self.iceberg) || has(self.format) && self.format == 'iceberg'"
                  message: "is for the format iceberg only: add format: iceberg, or remove it"
                  fieldPath: .iceberg
                - rule: "!(has(self.format) && self.format in ['delta','iceberg']) || !has(self.parameters) || self.parameters.all(key, !(key.lowerAscii() in ['table_type','metadata_location','previous_metadata_location','spark.sql.sources.provider']))"
                  message: "must not have table_type, metadata_location, previous_metadata_location, spark.sql.sources.provider for the formats delta and iceberg, which set their own: remove them"
                  fieldPath: .parameters
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.separator) || self.format in ['csv']"
                  message: "is an option of csv only: remove it, or change format"
                  fieldPath: .formatOptions.separator
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.escaper) || self.format in ['csv']"
                  message: "is an option of csv only: remove it, or change format"
                  fieldPath: .formatOptions.escaper
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.quoteChar) || self.format in ['csv']"
                  message: "is an option of csv only: remove it, or change format"
                  fieldPath: .formatOptions.quoteChar
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.multiLine) || self.format in ['csv', 'json']"
                  message: "is an option of csv and json only: remove it, or change format"
                  fieldPath: .formatOptions.multiLine
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.withHeader) || self.format in ['csv']"
                  message: "is an option of csv only: remove it, or change format"
                  fieldPath: .formatOptions.withHeader
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.writeHeader) || self.format in ['csv']"
                  message: "is an option of csv only: remove it, or change format"
                  fieldPath: .formatOptions.writeHeader
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.skipFirst) || self.format in ['csv']"
                  message: "is an option of csv only: remove it, or change format"
                  fieldPath: .formatOptions.skipFirst
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.encoding) || self.format in ['csv', 'xml']"
                  message: "is an option of csv and xml only: remove it, or change format"
                  fieldPath: .formatOptions.encoding
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.jsonPath) || self.format in ['json']"
                  message: "is an option of json only: remove it, or change format"
                  fieldPath: .formatOptions.jsonPath
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.version) || self.format in ['avro']"
                  message: "is an option of avro only: remove it, or change format"
                  fieldPath: .formatOptions.version
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.useGlueParquetWriter) || self.format in ['parquet', 'glueparquet']"
                  message: "is an option of parquet and glueparquet only: remove it, or change format"
                  fieldPath: .formatOptions.useGlueParquetWriter
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.compression) || self.format in ['parquet', 'glueparquet']"
                  message: "is an option of parquet and glueparquet only: remove it, or change format"
                  fieldPath: .formatOptions.compression
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.blockSize) || self.format in ['parquet', 'glueparquet']"
                  message: "is an option of parquet and glueparquet only: remove it, or change format"
                  fieldPath: .formatOptions.blockSize
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.pageSize) || self.format in ['parquet', 'glueparquet']"
                  message: "is an option of parquet and glueparquet only: remove it, or change format"
                  fieldPath: .formatOptions.pageSize
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.rowTag) || self.format in ['xml']"
                  message: "is an option of xml only: remove it, or change format"
                  fieldPath: .formatOptions.rowTag
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.excludeAttribute) || self.format in ['xml']"
                  message: "is an option of xml only: remove it, or change format"
                  fieldPath: .formatOptions.excludeAttribute
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.treatEmptyValuesAsNulls) || self.format in ['xml']"
                  message: "is an option of xml only: remove it, or change format"
                  fieldPath: .formatOptions.treatEmptyValuesAsNulls
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.attributePrefix) || self.format in ['xml']"
                  message: "is an option of xml only: remove it, or change format"
                  fieldPath: .formatOptions.attributePrefix
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.valueTag) || self.format in ['xml']"
                  message: "is an option of xml only: remove it, or change format"
                  fieldPath: .formatOptions.valueTag
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.ignoreSurroundingSpaces) || self.format in ['xml']"
                  message: "is an option of xml only: remove it, or change format"
                  fieldPath: .formatOptions.ignoreSurroundingSpaces
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.withSchema) || self.format in ['xml']"
                  message: "is an option of xml only: remove it, or change format"
                  fieldPath: .formatOptions.withSchema
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.logFormat) || self.format in ['grokLog']"
                  message: "is an option of grokLog only: remove it, or change format"
                  fieldPath: .formatOptions.logFormat
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.customPatterns) || self.format in ['grokLog']"
                  message: "is an option of grokLog only: remove it, or change format"
                  fieldPath: .formatOptions.customPatterns
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.MISSING) || self.format in ['grokLog']"
                  message: "is an option of grokLog only: remove it, or change format"
                  fieldPath: .formatOptions.MISSING
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.LineCount) || self.format in ['grokLog']"
                  message: "is an option of grokLog only: remove it, or change format"
                  fieldPath: .formatOptions.LineCount
                - rule: "!has(self.format) || !has(self.formatOptions) || !has(self.formatOptions.StrictMode) || self.format in ['grokLog']"
                  message: "is an option of grokLog only: remove it, or change format"
                  fieldPath: .formatOptions.StrictMode
                - rule: has(self.format) || !has(self.formatOptions) || !(has(self.formatOptions.jsonPath) || has(self.formatOptions.version) || has(self.formatOptions.useGlueParquetWriter) || has(self.formatOptions.compression) || has(self.formatOptions.blockSize) || has(self.formatOptions.pageSize) || has(self.formatOptions.rowTag) || has(self.formatOptions.excludeAttribute) || has(self.formatOptions.treatEmptyValuesAsNulls) || has(self.formatOptions.attributePrefix) || has(self.formatOptions.valueTag) || has(self.formatOptions.ignoreSurroundingSpaces) || has(self.formatOptions.withSchema) || has(self.formatOptions.logFormat) || has(self.formatOptions.customPatterns) || has(self.formatOptions.MISSING) || has(self.formatOptions.LineCount) || has(self.formatOptions.StrictMode)) || !(has(self.formatOptions.separator) || has(self.formatOptions.escaper) || has(self.formatOptions.quoteChar) || has(self.formatOptions.withHeader) || has(self.formatOptions.writeHeader) || has(self.formatOptions.skipFirst) || has(self.formatOptions.encoding) || has(self.formatOptions.version) || has(self.formatOptions.useGlueParquetWriter) || has(self.formatOptions.compression) || has(self.formatOptions.blockSize) || has(self.formatOptions.pageSize) || has(self.formatOptions.rowTag) || has(self.formatOptions.excludeAttribute) || has(self.formatOptions.treatEmptyValuesAsNulls) || has(self.formatOptions.attributePrefix) || has(self.formatOptions.valueTag) || has(self.formatOptions.ignoreSurroundingSpaces) || has(self.formatOptions.withSchema) || has(self.formatOptions.logFormat) || has(self.formatOptions.customPatterns) || has(self.formatOptions.MISSING) || has(self.formatOptions.LineCount) || has(self.formatOptions.StrictMode)) || !(has(self.formatOptions.separator) || has(self.formatOptions.escaper) || has(self.formatOptions.quoteChar) || has(self.formatOptions.multiLine) || has(self.formatOptions.withHeader) || has(self.formatOptions.writeHeader) || has(self.formatOptions.skipFirst) || has(self.formatOptions.encoding) || has(self.formatOptions.jsonPath) || has(self.formatOptions.useGlueParquetWriter) || has(self.formatOptions.compression) || has(self.formatOptions.blockSize) || has(self.formatOptions.pageSize) || has(self.formatOptions.rowTag) || has(self.formatOptions.excludeAttribute) || has(self.formatOptions.treatEmptyValuesAsNulls) || has(self.formatOptions.attributePrefix) || has(self.formatOptions.valueTag) || has(self.formatOptions.ignoreSurroundingSpaces) || has(self.formatOptions.withSchema) || has(self.formatOptions.logFormat) || has(self.formatOptions.customPatterns) || has(self.formatOptions.MISSING) || has(self.formatOptions.LineCount) || has(self.formatOptions.StrictMode)) || !(has(self.formatOptions.separator) || has(self.formatOptions.escaper) || has(self.formatOptions.quoteChar) || has(self.formatOptions.multiLine) || has(self.formatOptions.withHeader) || has(self.formatOptions.writeHeader) || has(self.formatOptions.skipFirst) || has(self.formatOptions.encoding) || has(self.formatOptions.jsonPath) || has(self.formatOptions.version) || has(self.formatOptions.rowTag) || has(self.formatOptions.excludeAttribute) || has(self.formatOptions.treatEmptyValuesAsNulls) || has(self.formatOptions.attributePrefix) || has(self.formatOptions.valueTag) || has(self.formatOptions.ignoreSurroundingSpaces) || has(self.formatOptions.withSchema) || has(self.formatOptions.logFormat) || has(self.formatOptions.customPatterns) || has(self.formatOptions.MISSING) || has(self.formatOptions.LineCount) || has(self.formatOptions.StrictMode)) || !(has(self.formatOptions.separator) || has(self.formatOptions.escaper) || has(self.formatOptions.quoteChar) || has(self.formatOptions.multiLine) || has(self.formatOptions.withHeader) || has(self.formatOptions.writeHeader) || has(self.formatOptions.skipFirst) || has(self.formatOptions.jsonPath) || has(self.formatOptions.version) || has(self.formatOptions.useGlueParquetWriter) || has(self.formatOptions.compression) || has(self.formatOptions.blockSize) || has(self.formatOptions.pageSize) || has(self.formatOptions.logFormat) || has(self.formatOptions.customPatterns) || has(self.formatOptions.MISSING) || has(self.formatOptions.LineCount) || has(self.formatOptions.StrictMode)) || !(has(self.formatOptions.separator) || has(self.formatOptions.escaper) || has(self.formatOptions.quoteChar) || has(self.formatOptions.multiLine) || has(self.formatOptions.withHeader) || has(self.formatOptions.writeHeader) || has(self.formatOptions.skipFirst) || has(self.formatOptions.encoding) || has(self.formatOptions.jsonPath) || has(self.formatOptions.version) || has(self.formatOptions.useGlueParquetWriter) || has(self.formatOptions.compression) || has(self.formatOptions.blockSize) || has(self.formatOptions.pageSize) || has(self.formatOptions.rowTag) || has(self.formatOptions.excludeAttribute) || has(self.formatOptions.treatEmptyValuesAsNulls) || has(self.formatOptions.attributePrefix) || has(self.formatOptions.valueTag) || has(self.formatOptions.ignoreSurroundingSpaces) || has(self.formatOptions.withSchema))
                  message: "mixes the options of different formats: keep those of one"
                  fieldPath: .formatOptions
                - rule: "!has(self.format) || self.format != 'grokLog' || has(self.formatOptions) && has(self.formatOptions.logFormat)"
                  message: "is required for the format grokLog: give the grok pattern of a line"
                  fieldPath: .formatOptions.logFormat
                - rule: "!has(self.format) || self.format != 'glueparquet' || !has(self.formatOptions) || !has(self.formatOptions.useGlueParquetWriter) || self.formatOptions.useGlueParquetWriter"
                  message: "cannot be false for the format glueparquet: use the format parquet"
                  fieldPath: .formatOptions.useGlueParquetWriter
                - rule: self.inferSchema || has(self.format)
                  message: is required when inferSchema is false, since no file is opened
                  fieldPath: .format
                - rule: self.inferSchema || has(self.format) && self.format in ['delta','iceberg'] || has(self.columns) && size(self.columns) > 0
                  message: must list every column when inferSchema is false, since no file is opened
                  fieldPath: .columns
                - rule: "!has(self.partitions) || self.partitions.all(p, has(self.partitionKeys) && size(p.values) == size(self.partitionKeys))"
                  message: "must give one value for each of partitionKeys: state the keys, and match their number"
                  fieldPath: .partitions
                - rule: "!has(self.partitionIndexes) || !has(self.partitionKeys) || self.partitionIndexes.all(i, i.keys.all(k, self.partitionKeys.exists(p, p.lowerAscii() == k.lowerAscii())))"
                  message: may index only the keys in partitionKeys
                  fieldPath: .partitionIndexes
            status:
              description: What the last pass found and did.
              type: object
              properties:
                observedGeneration:
                  default: -1
                  description: The last generation whose pass has ended.
                  type: integer
                conditions:
                  description: The state, in Flux's conventions.
                  type: array
                  items:
                    type: object
                    properties:
                      type:
                        type: string
                        description: Ready, Reconciling, Stalled, Degraded, Queryable or Stale. Reconciling, Stalled and Degraded are present only while true.
                      status:
                        type: string
                        enum:
                          - "True"
                          - "False"
                          - Unknown
                        description: Whether the condition holds.
                      reason:
                        type: string
                        description: A stable word for the cause.
                      message:
                        type: string
                        description: The cause and the cure.
                      observedGeneration:
                        description: The generation that this condition speaks of.
                        type: integer
                      lastTransitionTime:
                        type: string
                        format: date-time
                        description: When the status last changed.
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - lastTransitionTime
                lastHandledReconcileAt:
                  description: The last requestedAt annotation whose pass has ended.
                  type: string
                lastSyncTime:
                  description: When the last good pass ended.
                  type: string
                  format: date-time
                owner:
                  description: The ownership marker that this resource holds in Glue.
                  type: string
                createTime:
                  description: When Glue created the entry, which tells it from a later one of the same name.
                  type: string
                  format: date-time
                set:
                  description: The GlueTableSet that keeps this GlueTable, in case its labels and annotations are replaced.
                  type: object
                  properties:
                    name:
                      type: string
                      description: Name of the set.
                    uid:
                      type: string
                      description: Tells it from a later set of the same name.
                  required:
                    - name
                    - uid
                format:
                  description: The stated or detected format.
                  type: string
                partitionKeys:
                  description: The table's partition keys.
                  type: array
                  items:
                    type: string
                lastDataTime:
                  description: When the newest data file was written to S3.
                  type: string
                  format: date-time
                columnCount:
                  type: integer
                  description: Data columns, without the partition keys.
                partitions:
                  description: Partition counts.
                  type: object
                  properties:
                    total:
                      type: integer
                      description: Partitions in Glue.
                    added:
                      type: integer
                      description: Added by the last pass.
                    updated:
                      type: integer
                      description: Updated by the last pass.
                    removed:
                      type: integer
                      description: Deleted by the last pass.
                    rejected:
                      type: integer
                      description: Folders whose data the table cannot take. The warnings say why.
                  required:
                    - total
                    - added
                    - updated
                    - removed
                    - rejected
                data:
                  description: How much data the table has.
                  type: object
                  properties:
                    files:
                      type: integer
                      description: Files in the folders that the table has taken.
                    bytes:
                      type: integer
                      description: Their size.
                    rows:
                      type: integer
                      description: Their rows, if every file was counted.
                  required:
                    - files
                    - bytes
                problems:
                  description: What was found, grouped by cause, worst first.
                  type: array
                  items:
                    type: object
                    properties:
                      code:
                        type: string
                        description: A stable word for the kind of warning.
                      category:
                        type: string
                        description: Who must act.
                      effect:
                        type: string
                        enum:
                          - QueryFails
                          - WrongRows
                          - MissingRows
                          - None
                        description: What it does to queries.
                      column:
                        description: The column concerned.
                        type: string
                      object:
                        description: The first S3 object or folder that has it.
                        type: string
                      message:
                        type: string
                        description: The cause and the cure.
                      partitions:
                        type: integer
                        description: How many folders have it.
                      files:
                        type: integer
                        description: How many of the files that were read have it.
                      rows:
                        type: integer
                        description: The rows in those files, if they are known.
                      since:
                        description: When the oldest of those files was written.
                        type: string
                        format: date-time
                      cure:
                        description: A JSON merge patch of the spec that ends it, if a setting does.
                        type: object
                        properties: {}
                        x-kubernetes-preserve-unknown-fields: true
                    required:
                      - code
                      - category
                      - effect
                      - message
                pending:
                  description: Changes that policy held back.
                  type: array
                  items:
                    type: string
                pendingOmitted:
                  type: integer
                  description: Pending changes beyond those listed.
                warnings:
                  description: What an engine would refuse or misread, and the cure.
                  type: array
                  items:
                    type: object
                    properties:
                      code:
                        type: string
                        description: A stable word for the kind of warning.
                      message:
                        type: string
                        description: The cause and the cure.
                      object:
                        description: The S3 object or folder concerned.
                        type: string
                    required:
                      - code
                      - message
                warningsOmitted:
                  type: integer
                  description: Warnings beyond those listed.
                partitionIndexes:
                  description: The partition indexes in Glue.
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                        description: Name of the index.
                      state:
                        type: string
                        description: CREATING, ACTIVE, DELETING or FAILED.
                    required:
                      - name
                      - state
                progress:
                  description: Present while a long pass runs.
                  type: object
                  properties:
                    done:
                      type: integer
                      description: Folders handled.
                    total:
                      type: integer
                      description: New and changed folders in all.
                  required:
                    - done
                    - total
                lastPass:
                  description: What the last pass cost.
                  type: object
                  properties:
                    durationSeconds:
                      type: number
                      description: How long it took.
                    s3Requests:
                      type: integer
                      description: Listings and reads, retries included.
                    glueRequests:
                      type: integer
                      description: Reads and writes, retries included.
                    glueWrites:
                      type: integer
                      description: Glue requests that write.
                    filesOpened:
                      type: integer
                      description: Data files that were read or sampled.
                  required:
                    - durationSeconds
                    - s3Requests
                    - glueRequests
                    - glueWrites
                    - filesOpened
              default:
                observedGeneration: -1
