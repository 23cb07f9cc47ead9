# The files' schemas are merged into avro.schema.literal, which is set on the table and its partitions.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: carts
spec:
  database: sales
  location: s3://sales-data/carts/
  format: avro
  formatOptions:
    # This gives the types that Glue jobs see. For example, timestamp-micros stays bigint.
    version: '1.8'
  partitionKeys: [dt]
