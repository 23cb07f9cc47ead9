# Apply this if you install without Helm. The chart makes this resource from defaultCatalog.spec.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueCatalog
metadata:
  name: default
spec:
  region: eu-west-1
  access:
    - namespaces: [sales]
      databases: [sales, sales_*]
      locations: [s3://sales-data]
