# This table reads lines such as: 2024-03-01T10:00:00Z WARN ORD-1042 87 payment retried
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: checkout-log
spec:
  database: sales
  location: s3://sales-data/checkout-log/
  format: grokLog
  formatOptions:
    logFormat: '^%{TIMESTAMP_ISO8601:time} %{LOGLEVEL:level} %{ORDER:order_id} %{INT:millis:int} %{GREEDYDATA:message}'
    customPatterns: |
      ORDER ORD-[0-9]+
---
# This table uses a ready-made pattern, over the folders that an Application Load Balancer writes.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: shop-requests
spec:
  database: sales
  location: s3://sales-data/AWSLogs/111122223333/elasticloadbalancing/
  partitionKeys: [region, year, month, day]
  format: grokLog
  formatOptions:
    logFormat: '%{ALB_ACCESS_LOG}'
