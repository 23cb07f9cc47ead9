apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata:
  name: glue-catalog-operator
  namespace: flux-system
spec:
  interval: 1h
  url: https://git.example.com/platform/glue-catalog-operator.git
  ref:
    branch: main
---
apiVersion: helm.toolkit.fluxcd.io/v2
kind: HelmRelease
metadata:
  name: glue-catalog-operator
  namespace: flux-system
spec:
  interval: 1h
  releaseName: glue-catalog-operator
  targetNamespace: glue-catalog-system
  chart:
    spec:
      chart: deploy/chart
      reconcileStrategy: Revision
      sourceRef: { kind: GitRepository, name: glue-catalog-operator }
  install:
    createNamespace: true
    crds: CreateReplace
  upgrade:
    crds: CreateReplace
  values:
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
