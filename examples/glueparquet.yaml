# Glue jobs write this table. Files may add or omit columns, but may not change a column's type.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: refunds
spec:
  database: sales
  location: s3://sales-data/refunds/
  format: glueparquet
  # These options are stored as table parameters for those jobs.
  formatOptions:
    compression: snappy
    blockSize: 134217728
    pageSize: 1048576
  partitionKeys: [dt]
