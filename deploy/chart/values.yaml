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
# Such as a ConfigMap that holds the file for AWS_CA_BUNDLE.
extraVolumes: []
extraVolumeMounts: []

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
# The share of the memory limit that the JavaScript heap may take. The rest is for buffers and for Node itself.
heapPercent: 70

# Goes on top of runAsNonRoot and the runtime's default seccomp profile. Unless you name a user or group here,
# OpenShift assigns them, and elsewhere the image's user, 65532, applies.
podSecurityContext: {}

networkPolicy:
  enabled: false
  # The peers that may read the metrics: by default any pod in the cluster, and nobody if empty.
  metricsFrom:
    - namespaceSelector: {}
  egress:
    # DNS, which OpenShift serves on 5353.
    - ports:
        - { protocol: UDP, port: 53 }
        - { protocol: TCP, port: 53 }
        - { protocol: UDP, port: 5353 }
        - { protocol: TCP, port: 5353 }
    # AWS and the API server.
    - ports:
        - { protocol: TCP, port: 443 }
        - { protocol: TCP, port: 6443 }
    # The agent of EKS Pod Identity.
    - to:
        - ipBlock: { cidr: 169.254.170.23/32 }
        - ipBlock: { cidr: 'fd00:ec2::23/128' }
      ports:
        - { protocol: TCP, port: 80 }
  # Rules to add to those, such as one for a proxy.
  extraEgress: []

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
