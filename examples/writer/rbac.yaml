# This is all that the job needs in Kubernetes. Whoever may patch a GlueTable may also edit its spec,
# within what its GlueCatalog grants the namespace.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: orders-writer
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: orders-writer
rules:
  - apiGroups: [gluecatalog.dev]
    resources: [gluetables]
    resourceNames: [orders]
    # Only `kubectl wait` needs list and watch.
    verbs: [get, patch, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: orders-writer
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: orders-writer
subjects:
  - kind: ServiceAccount
    name: orders-writer
