apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: glue-catalog-operator
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.com/platform/glue-catalog-operator.git
    targetRevision: main
    path: deploy/chart
    helm:
      valuesObject:
        clusterId: production
        image:
          repository: registry.example.com/glue-catalog-operator
        aws:
          region: eu-west-1
        defaultCatalog:
          spec:
            access:
              - namespaces: [sales]
                databases: [sales, sales_*]
                locations: [s3://sales-data]
  destination:
    server: https://kubernetes.default.svc
    namespace: glue-catalog-system
  syncPolicy:
    automated: { prune: true, selfHeal: true }
    syncOptions: [CreateNamespace=true]
---
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: sales-tables
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.com/data/tables.git
    targetRevision: main
    path: sales
  destination:
    server: https://kubernetes.default.svc
    namespace: sales
  syncPolicy:
    automated: { prune: true, selfHeal: true }
    syncOptions: [CreateNamespace=true]
    # On a new cluster, the CRDs may be installed after this application is first synced.
    retry: { limit: 10 }
