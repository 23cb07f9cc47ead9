apiVersion: gluecatalog.dev/v1alpha1
kind: GlueDatabase
metadata:
  name: sales
  namespace: sales
---
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: orders
  namespace: sales
spec:
  database: sales
  location: s3://sales-data/orders/
