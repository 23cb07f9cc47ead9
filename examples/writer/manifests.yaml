apiVersion: gluecatalog.dev/v1alpha1
kind: GlueDatabase
metadata:
  name: shop
---
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: orders
spec:
  database: shop
  location: s3://shop-data/orders/
  format: parquet
  partitionKeys: [day, region]
