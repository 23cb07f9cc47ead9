# Only footers are read. Columns may be added, dropped, reordered and widened.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: payments
spec:
  database: sales
  location: s3://sales-data/payments/
  format: parquet
  partitionKeys: [year, month, day]
