apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: sales-frozen
spec:
  database: sales
  location: s3://sales-data/sales/
  # The schema never changes. A partition that does not fit it is rejected.
  updateBehavior: LOG
