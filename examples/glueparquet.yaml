# A table that Glue jobs write. Columns may come and go, but may not change type.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: refunds
spec:
  database: sales
  location: s3://sales-data/refunds/
  format: glueparquet
  # Kept as table parameters for those jobs.
  formatOptions:
    compression: snappy
    blockSize: 134217728
    pageSize: 1048576
  partitionKeys: [dt]
