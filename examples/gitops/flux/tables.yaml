apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata:
  name: tables
  namespace: flux-system
spec:
  interval: 1m
  url: https://git.example.com/data/tables.git
  ref:
    branch: main
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata:
  name: sales-tables
  namespace: flux-system
spec:
  interval: 10m
  # On a new cluster, the CRDs may be installed after this is first applied.
  retryInterval: 1m
  sourceRef: { kind: GitRepository, name: tables }
  path: sales
  prune: true
  # This becomes ready once every table is ready. Flux needs no setup to read their status.
  wait: true
  timeout: 10m
