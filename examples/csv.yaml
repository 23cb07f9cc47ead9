# Separator, header and quoting are detected. State them where files could be taken two ways.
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
    # Digits, but not a number.
    - name: customer_id
      type: string
