# The files hold one object on each line, and may be compressed. New keys are added to the table, at any depth.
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
    # The keys of this object vary, so it is pinned as a map. A struct would gain a field for each key.
    - name: labels
      type: map<string,string>
