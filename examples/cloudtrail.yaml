# The template leaves out the CloudTrail-Digest folders that lie beside the logs.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: cloudtrail
spec:
  database: audit
  location: s3://audit-logs/AWSLogs/
  format: json
  formatOptions:
    jsonPath: $.Records[*]
  pathTemplate: '{account}/CloudTrail/{region}/{year}/{month}/{day}'
  recrawlBehavior: CRAWL_NEW_FOLDERS_ONLY
