# ORC is read by position: writers must add new columns at the end.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: shipments
spec:
  database: sales
  location: s3://sales-data/shipments/
  format: orc
  partitionKeys: [dt]
