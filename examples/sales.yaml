apiVersion: gluecatalog.dev/v1alpha1
kind: GlueDatabase
metadata:
  name: sales
spec: {}
---
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: sales
spec:
  database: sales
  location: s3://sales-data/sales/
  # Format, columns and partition keys come from the data.
