# Generated from src/api by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: gluecatalogs.gluecatalog.dev
  annotations:
    kustomize.toolkit.fluxcd.io/prune: disabled
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
spec:
  group: gluecatalog.dev
  scope: Cluster
  names:
    kind: GlueCatalog
    listKind: GlueCatalogList
    singular: gluecatalog
    plural: gluecatalogs
    shortNames:
      - gcat
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Region
          type: string
          jsonPath: .spec.region
        - name: Role
          type: string
          jsonPath: .spec.roleArn
          priority: 1
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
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
          description: An AWS account and region, and who may use it. Written by administrators.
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
              description: One account and region, and who may use it.
              default: {}
              type: object
              properties:
                region:
                  description: The AWS region. If unset, the operator's own.
                  type: string
                  maxLength: 64
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[a-z]+(-[a-z0-9]+)+$')
                      message: must be an AWS region such as eu-west-1
                catalogId:
                  description: The account whose catalog is used. If unset, the caller's.
                  type: string
                  maxLength: 255
                  x-kubernetes-validations:
                    - rule: self.matches(r'^[0-9]{12}(:\S+)?$')
                      message: must be an AWS account id of 12 digits
                roleArn:
                  description: A role to assume for every call.
                  type: string
                  maxLength: 2048
                  x-kubernetes-validations:
                    - rule: self.matches(r'^arn:[a-z-]+:iam::[0-9]{12}:role/\S+$')
                      message: must look like arn:aws:iam::111122223333:role/name
                externalId:
                  description: The external id that the role asks for.
                  type: string
                  minLength: 2
                  maxLength: 1224
                endpoints:
                  description: Endpoints to use instead of the region's.
                  type: object
                  properties:
                    glue:
                      type: string
                      maxLength: 1024
                      description: Glue endpoint.
                      x-kubernetes-validations:
                        - rule: self.matches(r'^https?://[^\s/@]+(/\S*)?$')
                          message: must be an http:// or https:// URL without credentials
                    s3:
                      type: string
                      maxLength: 1024
                      description: S3 endpoint.
                      x-kubernetes-validations:
                        - rule: self.matches(r'^https?://[^\s/@]+(/\S*)?$')
                          message: must be an http:// or https:// URL without credentials
                    sqs:
                      type: string
                      maxLength: 1024
                      description: SQS endpoint.
                      x-kubernetes-validations:
                        - rule: self.matches(r'^https?://[^\s/@]+(/\S*)?$')
                          message: must be an http:// or https:// URL without credentials
                    sts:
                      type: string
                      maxLength: 1024
                      description: STS endpoint.
                      x-kubernetes-validations:
                        - rule: self.matches(r'^https?://[^\s/@]+(/\S*)?$')
                          message: must be an http:// or https:// URL without credentials
                requesterPays:
                  description: Whether to accept the charges for reading Requester Pays buckets. If unset, they refuse.
                  type: boolean
                eventQueueUrl:
                  description: The SQS queue that receives S3 events, for tables in event mode.
                  type: string
                  maxLength: 1024
                  x-kubernetes-validations:
                    - rule: self.matches(r'^https?://[^\s/@]+(/\S*)?$')
                      message: must be an http:// or https:// URL without credentials
                access:
                  description: Who may use what. Without it, nobody may use this catalog.
                  maxItems: 256
                  type: array
                  items:
                    type: object
                    properties:
                      namespaces:
                        description: The namespaces that this grant is for. * matches any text.
                        maxItems: 256
                        type: array
                        items:
                          type: string
                          maxLength: 255
                          pattern: ^[^?[{!]+$
                      namespaceSelector:
                        description: Chooses the namespaces by their labels. With namespaces, both must match.
                        type: object
                        properties:
                          matchLabels:
                            description: Labels that must all be there.
                            type: object
                            additionalProperties:
                              type: string
                              maxLength: 63
                          matchExpressions:
                            description: Requirements that must all hold.
                            maxItems: 16
                            type: array
                            items:
                              type: object
                              properties:
                                key:
                                  type: string
                                  minLength: 1
                                  maxLength: 317
                                  description: The name of a label.
                                operator:
                                  type: string
                                  enum:
                                    - In
                                    - NotIn
                                    - Exists
                                    - DoesNotExist
                                  description: What must hold for it.
                                values:
                                  description: The values, for In and NotIn.
                                  maxItems: 64
                                  type: array
                                  items:
                                    type: string
                                    maxLength: 63
                              required:
                                - key
                                - operator
                              x-kubernetes-validations:
                                - rule: (self.operator in ['In', 'NotIn']) == (has(self.values) && size(self.values) > 0)
                                  message: must have values with In and NotIn, and none with Exists and DoesNotExist
                      databases:
                        maxItems: 256
                        type: array
                        items:
                          type: string
                          maxLength: 255
                          pattern: ^([^?[{!]|\$\{namespace\})+$
                        description: The Glue databases that they may use. * matches any text, and ${namespace} stands for the namespace.
                      locations:
                        maxItems: 256
                        type: array
                        items:
                          type: string
                          maxLength: 1024
                          pattern: ^(\*\*?|s3:\/\/([a-z0-9.*-]|\$\{namespace\})+(\/(\*|\*?(([^/?[{*]|\$\{namespace\})\*?)+))*(\/|\/\*\*)?)$
                        description: The S3 folders that they may use, with everything beneath. * matches within one bucket or folder name, and ${namespace} stands for the namespace.
                    required:
                      - databases
                      - locations
                    x-kubernetes-validations:
                      - rule: has(self.namespaces) || has(self.namespaceSelector)
                        message: is required, unless the grant has a namespaceSelector
                        fieldPath: .namespaces
                limits:
                  description: What no user of this catalog may exceed. None is set by default.
                  type: object
                  properties:
                    minInterval:
                      type: string
                      maxLength: 32
                      description: The shortest interval and staleAfter that a resource may have.
                      x-kubernetes-validations:
                        - rule: self.matches(r'^([0-9]+(\.[0-9]+)?(ms|s|m|h))+$')
                          message: must be a duration in h, m or s, such as 10m or 1h30m
                        - rule: "!self.matches(r'^([0-9]+(\\.[0-9]+)?(ms|s|m|h))+$') || duration(self) >= duration('1s') && duration(self) <= duration('8760h')"
                          message: must be from 1s to 8760h
                    maxPartitions:
                      type: integer
                      minimum: 0
                      description: The most partitions that one table may manage.
                    maxReadBudget:
                      description: The largest readBudget that a table may have. It also keeps sampleSize from being raised.
                      x-kubernetes-int-or-string: true
                      x-kubernetes-validations:
                        - rule: "type(self) == int ? self >= 0 : self.matches(r'^(all|[0-9]+(\\.[0-9]+)?([KMGT]i|[kMGT])?)$')"
                          message: must be a number of bytes such as 512Mi or 2Gi, 0, or all
                    allowAdopt:
                      type: boolean
                      description: If false, neither adopt nor the annotation takeOverFrom takes an entry over.
                    allowDelete:
                      type: boolean
                      description: "If false, deletionPolicy: Delete and deleteBehavior: DELETE_FROM_DATABASE are refused."
              x-kubernetes-validations:
                - rule: "!has(self.externalId) || has(self.roleArn)"
                  message: "is used only to assume a role: set roleArn, or remove it"
                  fieldPath: .externalId
            status:
              description: Whether the catalog can be reached.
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
              default:
                observedGeneration: -1
