# Text and binary Ion may share a folder. Each top-level struct is a row.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: ledger
spec:
  database: sales
  location: s3://sales-data/ledger/
  format: ion
