# Generated from src/api by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: gluedatabases.gluecatalog.dev
  annotations:
    kustomize.toolkit.fluxcd.io/prune: disabled
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
spec:
  group: gluecatalog.dev
  scope: Namespaced
  names:
    kind: GlueDatabase
    listKind: GlueDatabaseList
    singular: gluedatabase
    plural: gluedatabases
    shortNames:
      - gdb
    categories:
      - glue
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Catalog
          type: string
          jsonPath: .spec.catalogRef
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
        - name: Suspended
          type: boolean
          jsonPath: .spec.suspend
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Synced
          type: date
          jsonPath: .status.lastSyncTime
          priority: 1
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
      schema:
        openAPIV3Schema:
          type: object
          description: A Glue database.
          properties:
            apiVersion:
              type: string
              description: The API group and version.
            kind:
              type: string
              description: The kind of resource.
            metadata:
              type: object
            spec:
              description: The database that Glue should have.
              default: {}
              type: object
              properties:
                name:
                  description: Glue database name. If unset, metadata.name with - and . as _. Immutable.
                  type: string
                  minLength: 1
                  maxLength: 255
                  x-kubernetes-validations:
                    - rule: "!self.matches(r'\\p{Cc}')"
                      message: "must not hold line breaks or control characters: remove them"
                locationUri:
                  description: Where engines put tables that are created without a location.
                  type: string
                  maxLength: 1024
                  x-kubernetes-validations:
                    - rule: self.matches(r'^s3://')
                      message: must start with s3://, as in s3://bucket/prefix
                    - rule: self.matches(r'^s3://[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](/|$)')
                      message: needs a bucket name of 3 to 63 lower-case letters, digits, dots and hyphens
                    - rule: "!self.matches(r'^s3://[^/]*\\.\\.')"
                      message: needs a bucket name without two dots in a row
                    - rule: "!self.matches(r'/\\.\\.?(/|$)')"
                      message: "must not have . or .. as a folder: write the path in full"
                    - rule: "!self.matches(r'/.*//')"
                      message: "must not have // in its path: Athena reads it as one slash"
                    - rule: "!self.matches(r'[*?[{]')"
                      message: "must be one folder, not a glob: use exclusions or pathTemplate to choose within it"
                    - rule: "!self.matches(r'\\p{Cc}')"
                      message: "must not hold line breaks or control characters: remove them"
                description:
                  description: Description in Glue.
                  type: string
                  maxLength: 2048
                parameters:
                  description: Parameters in Glue. A key removed here is removed there; keys that others set are left alone.
                  type: object
                  additionalProperties:
                    type: string
                    maxLength: 512000
                  maxProperties: 4096
                  x-kubernetes-validations:
                    - rule: self.all(key, !key.lowerAscii().startsWith('gluecatalog.dev/'))
                      message: "must not have keys under gluecatalog.dev/, where the operator keeps its records: remove them"
                    - rule: self.all(key, key.matches(r'^\P{Cc}{1,255}$'))
                      message: must have keys of 1 to 255 characters on one line
                catalogRef:
                  default: default
                  description: Name of the GlueCatalog to use. Immutable.
                  type: string
                  maxLength: 253
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
                      message: "must be a Kubernetes name: lower-case letters and digits, with - or . between them"
                interval:
                  description: "Time between passes, with jitter: 10m, or 6h in event mode."
                  type: string
                  maxLength: 32
                  x-kubernetes-validations:
                    - rule: self.matches(r'^([0-9]+(\.[0-9]+)?(ms|s|m|h))+$')
                      message: must be a duration in h, m or s, such as 10m or 1h30m
                    - rule: "!self.matches(r'^([0-9]+(\\.[0-9]+)?(ms|s|m|h))+$') || duration(self) >= duration('1s') && duration(self) <= duration('8760h')"
                      message: must be from 1s to 8760h
                suspend:
                  default: false
                  description: Stops reconciling.
                  type: boolean
                adopt:
                  default: false
                  description: Takes over an entry that exists in Glue without an owner.
                  type: boolean
                deletionPolicy:
                  default: Retain
                  description: Delete removes the Glue entry, never the data, when the resource is deleted.
                  type: string
                  enum:
                    - Retain
                    - Delete
              x-kubernetes-validations:
                - rule: "has(self.name) ? has(oldSelf.name) && self.name == oldSelf.name : !has(oldSelf.name)"
                  message: "cannot be changed, added or removed: create a new resource instead"
                  fieldPath: .name
                - rule: "has(self.catalogRef) ? has(oldSelf.catalogRef) && self.catalogRef == oldSelf.catalogRef : !has(oldSelf.catalogRef)"
                  message: "cannot be changed, added or removed: create a new resource instead"
                  fieldPath: .catalogRef
            status:
              description: What the last pass found and did.
              type: object
              properties:
                observedGeneration:
                  default: -1
                  description: The last generation whose pass has ended.
                  type: integer
                conditions:
                  description: The state, in Flux's conventions.
                  type: array
                  items:
                    type: object
                    properties:
                      type:
                        type: string
                        description: Ready, Reconciling, Stalled, Degraded, Queryable or Stale. Reconciling, Stalled and Degraded are present only while true.
                      status:
                        type: string
                        enum:
                          - "True"
                          - "False"
                          - Unknown
                        description: Whether the condition holds.
                      reason:
                        type: string
                        description: A stable word for the cause.
                      message:
                        type: string
                        description: The cause and the cure.
                      observedGeneration:
                        description: The generation that this condition speaks of.
                        type: integer
                      lastTransitionTime:
                        type: string
                        format: date-time
                        description: When the status last changed.
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - lastTransitionTime
                lastHandledReconcileAt:
                  description: The last requestedAt annotation whose pass has ended.
                  type: string
                lastSyncTime:
                  description: When the last good pass ended.
                  type: string
                  format: date-time
                owner:
                  description: The ownership marker that this resource holds in Glue.
                  type: string
                createTime:
                  description: When Glue created the entry, which tells it from a later one of the same name.
                  type: string
                  format: date-time
              default:
                observedGeneration: -1
