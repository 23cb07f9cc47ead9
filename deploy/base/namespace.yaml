# Generated from deploy/chart by `npm run generate`. Do not edit.
apiVersion: v1
kind: Namespace
metadata:
  name: glue-catalog-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
