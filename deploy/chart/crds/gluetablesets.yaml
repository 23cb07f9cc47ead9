# Generated from src/api by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: gluetablesets.gluecatalog.dev
  annotations:
    kustomize.toolkit.fluxcd.io/prune: disabled
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
spec:
  group: gluecatalog.dev
  scope: Namespaced
  names:
    kind: GlueTableSet
    listKind: GlueTableSetList
    singular: gluetableset
    plural: gluetablesets
    shortNames:
      - gts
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
        - name: Tables
          type: integer
          jsonPath: .status.tables.total
        - name: Failed
          type: integer
          jsonPath: .status.tables.failed
        - name: Queryable
          type: string
          jsonPath: .status.conditions[?(@.type=="Queryable")].status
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
          description: Keeps a GlueTable for each table under an S3 folder.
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
                  description: The Glue database for the tables. The set waits until it exists. Immutable.
                  x-kubernetes-validations:
                    - rule: "!self.matches(r'\\p{Cc}')"
                      message: "must not hold line breaks or control characters: remove them"
                location:
                  type: string
                  maxLength: 1024
                  description: The bucket or folder under which the tables lie.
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
                tableLevel:
                  description: The depth of the tables' folders, where the bucket is 1. If unset, each folder is judged by itself.
                  type: integer
                  minimum: 1
                  maximum: 64
                exclusions:
                  description: Globs of folders in which no table is looked for, relative to location.
                  maxItems: 256
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 1024
                tablePrefix:
                  description: Goes before the name of each new table.
                  type: string
                  maxLength: 64
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[A-Za-z0-9_]*$')
                      message: must be letters, digits and _
                maxTables:
                  description: No table is added beyond this number. If unset, 1000.
                  type: integer
                  minimum: 1
                  maximum: 10000
                catalogRef:
                  default: default
                  description: Name of the GlueCatalog to use. Immutable.
                  type: string
                  maxLength: 253
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      message: "must be a Kubernetes name: lower-case letters and digits, with - or . between them"
                interval:
                  description: "Time between searches for new tables: 10m, or 6h in event mode. The tables have template.interval."
                  type: string
                  maxLength: 32
                  x-kubernetes-validations:
                    - rule: self.matches(r'^([0-9]+(\.[0-9]+)?(ms|s|m|h))+$')
                      message: must be a duration in h, m or s, such as 10m or 1h30m
                    - rule: "!self.matches(r'^([0-9]+(\\.[0-9]+)?(ms|s|m|h))+$') || duration(self) >= duration('1s') && duration(self) <= duration('8760h')"
                      message: must be from 1s to 8760h
                suspend:
                  description: Stops the set. Its tables go on, unless template.suspend stops them.
                  type: boolean
                prune:
                  description: If true, a table whose folder is empty leaves the set, within template.maxDeletePercent.
                  type: boolean
                template:
                  description: "GlueTable fields for every table: any but database, name, location, catalogRef, partitions, typedView.name and iceberg.metadataLocation."
                  type: object
                  properties:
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
                      description: Settings for the set's Iceberg tables.
                      type: object
                      properties:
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
                      description: If false, columns is the whole schema and no file is opened.
                      type: boolean
                    enableUpdateCatalog:
                      description: If false, nothing is written and status lists what would change.
                      type: boolean
                    updateBehavior:
                      description: With LOG, an existing table's schema never changes, and only partitions that fit it are added.
                      type: string
                      enum:
                        - UPDATE_IN_DATABASE
                        - LOG
                    schemaEvolution:
                      description: Merge appends and widens, and never drops. Overwrite takes the last partition's schema.
                      type: string
                      enum:
                        - Merge
                        - Overwrite
                    deleteBehavior:
                      description: What happens to a partition whose data is gone.
                      type: string
                      enum:
                        - LOG
                        - DEPRECATE_IN_DATABASE
                        - DELETE_FROM_DATABASE
                    maxDeletePercent:
                      description: A pass that would delete more of the partitions than this, and more than 10, deletes none.
                      type: integer
                      minimum: 0
                      maximum: 100
                    recrawlBehavior:
                      description: List every object, look only for unregistered folders, or follow S3 events.
                      type: string
                      enum:
                        - CRAWL_EVERYTHING
                        - CRAWL_NEW_FOLDERS_ONLY
                        - CRAWL_EVENT_MODE
                    sampleSize:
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
                      description: Stops reconciling.
                      type: boolean
                    adopt:
                      description: Takes over an entry that exists in Glue without an owner.
                      type: boolean
                    deletionPolicy:
                      description: Delete removes the Glue entry, never the data, when the resource is deleted.
                      type: string
                      enum:
                        - Retain
                        - Delete
                overrides:
                  description: Settings for some of the tables. Each that matches is laid over the template, in order.
                  maxItems: 1000
                  type: array
                  items:
                    type: object
                    properties:
                      match:
                        type: string
                        minLength: 1
                        maxLength: 1024
                        description: A glob on a table's folder, relative to location, such as orders or eu/*. A dot is the location itself.
                      template:
                        type: object
                        properties:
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
                            description: Settings for the set's Iceberg tables.
                            type: object
                            properties:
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
                                type:
                                  type: string
                                  minLength: 1
                                  maxLength: 131072
                                  description: A Hive type, such as bigint or array<string>.
                                comment:
                                  description: Comment in Glue.
                                  type: string
                                  maxLength: 255
                              required:
                                - name
                                - type
                            x-kubernetes-list-type: map
                            x-kubernetes-list-map-keys:
                              - name
                          inferSchema:
                            description: If false, columns is the whole schema and no file is opened.
                            type: boolean
                          enableUpdateCatalog:
                            description: If false, nothing is written and status lists what would change.
                            type: boolean
                          updateBehavior:
                            description: With LOG, an existing table's schema never changes, and only partitions that fit it are added.
                            type: string
                            enum:
                              - UPDATE_IN_DATABASE
                              - LOG
                          schemaEvolution:
                            description: Merge appends and widens, and never drops. Overwrite takes the last partition's schema.
                            type: string
                            enum:
                              - Merge
                              - Overwrite
                          deleteBehavior:
                            description: What happens to a partition whose data is gone.
                            type: string
                            enum:
                              - LOG
                              - DEPRECATE_IN_DATABASE
                              - DELETE_FROM_DATABASE
                          maxDeletePercent:
                            description: A pass that would delete more of the partitions than this, and more than 10, deletes none.
                            type: integer
                            minimum: 0
                            maximum: 100
                          recrawlBehavior:
                            description: List every object, look only for unregistered folders, or follow S3 events.
                            type: string
                            enum:
                              - CRAWL_EVERYTHING
                              - CRAWL_NEW_FOLDERS_ONLY
                              - CRAWL_EVENT_MODE
                          sampleSize:
                            description: How many new files of each folder are sampled even when readBudget is used up. 0 means all of them. An unpartitioned table gets at least 100.
                            type: integer
                            minimum: 0
                          readBudget:
                            description: "How much one pass reads beyond the samples: a number of bytes such as 512Mi or 2Gi, 0, or all. If unset, 512Mi. Text counts as inflated, and every file as at least 256 KiB."
                            x-kubernetes-int-or-string: true
                          staleAfter:
                            description: With no data file newer than this, the condition Stale is true. If unset, there is no such condition.
                            type: string
                            maxLength: 32
                          readyMarker:
                            description: A folder is registered only once it holds a file of this name.
                            type: string
                            minLength: 1
                            maxLength: 255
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
                                keys:
                                  minItems: 1
                                  maxItems: 64
                                  type: array
                                  items:
                                    type: string
                                    minLength: 1
                                    maxLength: 255
                                  description: The partition keys to index, in order.
                              required:
                                - name
                                - keys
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
                                    format:
                                      description: How folders spell a date, in Java's letters, such as yyyy/MM/dd.
                                      type: string
                                      minLength: 1
                                      maxLength: 255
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
                                maxProperties: 64
                          typedView:
                            description: Keeps a view beside the table, with the true types of its text columns.
                            type: object
                            properties:
                              catalog:
                                description: The name that the query engine has for the Glue catalog. If unset, awsdatacatalog.
                                type: string
                                minLength: 1
                                maxLength: 255
                              keepText:
                                description: Columns and keys that the view leaves as they are, such as codes that look like numbers.
                                maxItems: 1000
                                type: array
                                items:
                                  type: string
                                  minLength: 1
                                  maxLength: 255
                          serdeParameters:
                            description: SerDe parameters of the table and its partitions.
                            type: object
                            additionalProperties:
                              type: string
                              maxLength: 512000
                            maxProperties: 4096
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
                          interval:
                            description: "Time between passes, with jitter: 10m, or 6h in event mode."
                            type: string
                            maxLength: 32
                          suspend:
                            description: Stops reconciling.
                            type: boolean
                          adopt:
                            description: Takes over an entry that exists in Glue without an owner.
                            type: boolean
                        description: Any field of the set's template but deletionPolicy. The operator checks its rules, not the API server.
                    required:
                      - match
                      - template
              required:
                - database
                - location
              description: Where to look for tables, and what to make of them.
              x-kubernetes-validations:
                - rule: "has(self.database) ? has(oldSelf.database) && self.database == oldSelf.database : !has(oldSelf.database)"
                  message: "cannot be changed, added or removed: create a new resource instead"
                  fieldPath: .database
                - rule: "has(self.catalogRef) ? has(oldSelf.catalogRef) && self.catalogRef == oldSelf.catalogRef : !has(oldSelf.catalogRef)"
                  message: "cannot be changed, added or removed: create a new resource instead"
                  fieldPath: .catalogRef
            status:
              description: What the last search found, and how the tables are.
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
                tables:
                  description: The tables, by state.
                  type: object
                  properties:
                    total:
                      type: integer
                      description: GlueTables in the set. Each is ready, failed, progressing or suspended.
                    ready:
                      type: integer
                      description: Those whose last pass ended well.
                    failed:
                      type: integer
                      description: Those whose last pass failed.
                    progressing:
                      type: integer
                      description: Those that wait for a pass over their present spec.
                    suspended:
                      type: integer
                      description: Those that are suspended.
                    degraded:
                      type: integer
                      description: Those that are ready, but leave some data out.
                    notQueryable:
                      type: integer
                      description: Those on which a query would fail, or return wrong or missing rows.
                  required:
                    - total
                    - ready
                    - failed
                    - progressing
                    - suspended
                    - degraded
                    - notQueryable
                skipped:
                  description: What the set keeps no table for, and why.
                  type: array
                  items:
                    type: object
                    properties:
                      location:
                        type: string
                        description: The S3 folder or object.
                      reason:
                        type: string
                        description: A stable word for the cause.
                      message:
                        type: string
                        description: The cause and the cure.
                    required:
                      - location
                      - reason
                      - message
                skippedOmitted:
                  type: integer
                  description: Skipped folders and objects beyond those listed.
                notes:
                  description: What is worth knowing about a table, such as why it has its name.
                  type: array
                  items:
                    type: object
                    properties:
                      location:
                        type: string
                        description: The S3 folder or object.
                      message:
                        type: string
                        description: The cause and the cure.
                    required:
                      - location
                      - message
                notesOmitted:
                  type: integer
                  description: Notes beyond those listed.
                warnings:
                  description: What is wrong with the set itself, and the cure.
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
                dropsTables:
                  description: True once a deleted set has seen that its tables were not orphaned, and so are to go with it.
                  type: boolean
                lastPass:
                  description: What the last search cost, without the tables' own passes.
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
