# One object on each line, plain or compressed. New keys are appended, at any depth.
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueTable
metadata:
  name: clicks
spec:
  database: sales
  location: s3://sales-data/clicks/
  format: json
  partitionKeys: [dt]
  columns:
    # Its keys are data, so it must not become a struct with a field for each.
    - name: labels
      type: map<string,string>
