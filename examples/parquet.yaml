# Only the files' footers are read. New files may add, omit, reorder and widen columns.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: payments
spec:
  database: sales
  location: s3://sales-data/payments/
  format: parquet
  partitionKeys: [year, month, day]
