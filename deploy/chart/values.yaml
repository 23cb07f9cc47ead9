# Required. Goes into the ownership marker of every table. Each cluster that shares an AWS account needs
# its own, and a rebuilt cluster needs its old one.
clusterId: ''

image:
  # Required. No image is published: build the Dockerfile and push it to your registry.
  repository: ''
  # The chart's appVersion if empty.
  tag: ''
  # sha256:..., used in place of the tag.
  digest: ''
  pullPolicy: IfNotPresent
imagePullSecrets: []

aws:
  # The operator's own region, used by every GlueCatalog that names none.
  region: ''

# The GlueCatalog named "default". Nobody may use it until spec.access says so.
defaultCatalog:
  create: true
  spec:
    access: []
    # - namespaces: [sales]
    #   databases: [sales, sales_*]
    #   locations: [s3://sales-data]

# Watch only this namespace. All of them if empty.
watchNamespace: ''

# Each name gets its own Deployment and Lease, for resources labelled sharding.gluecatalog.dev/key=<name>.
# The main Deployment takes all the others.
shards: []

# For each Deployment. One replica leads, and the others stand by.
replicas: 2
# Passes at a time. The operator's default if null.
concurrent: null
extraArgs: []
extraEnv: []

serviceAccount:
  create: true
  # The release's full name if empty. EKS Pod Identity needs only an association with this name.
  name: ''
  # IRSA: the role to annotate the ServiceAccount with.
  roleArn: ''
  annotations: {}

rbac:
  create: true
  # Viewer and editor roles, aggregated into the built-in view, edit and admin.
  userRoles: true

resources:
  requests:
    cpu: 100m
    memory: 256Mi
  limits:
    memory: 1Gi

podDisruptionBudget:
  enabled: true

podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ''

# These two need the Prometheus Operator's CRDs.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}
  # Alert when a resource has had no good pass for this long. Keep it above your longest interval.
  staleAfterSeconds: 86400

# A ConfigMap for Grafana's dashboard sidecar.
dashboard:
  enabled: false
  labels:
    grafana_dashboard: '1'
