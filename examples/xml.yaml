# Glue jobs can read this table. Athena cannot read XML, and the status says so.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: supplier-orders
spec:
  database: sales
  location: s3://sales-data/supplier-orders/
  format: xml
  formatOptions:
    rowTag: order
    ignoreSurroundingSpaces: true
    treatEmptyValuesAsNulls: true
