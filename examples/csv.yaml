# The separator, header and quoting are detected. State them if your files could be read in two ways.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: orders
spec:
  database: sales
  location: s3://sales-data/orders/
  format: csv
  formatOptions:
    separator: ';'
    withHeader: true
  partitionKeys: [year, month, day]
  columns:
    # These ids are made of digits, and would otherwise be inferred as numbers.
    - name: customer_id
      type: string
