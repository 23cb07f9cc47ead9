# avro.schema.literal is merged from the files' schemas, on the table and its partitions.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: carts
spec:
  database: sales
  location: s3://sales-data/carts/
  format: avro
  formatOptions:
    # The types that Glue jobs see: timestamp-micros stays bigint.
    version: '1.8'
  partitionKeys: [dt]
