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
                        maxItems: 256
                        type: array
                        items:
                          type: string
                          maxLength: 255
                          pattern: ^[^?[{!]+$
                        description: The namespaces that this grant is for. * matches any text.
                      databases:
                        maxItems: 256
                        type: array
                        items:
                          type: string
                          maxLength: 255
                          pattern: ^[^?[{!]+$
                        description: The Glue databases that they may use. * matches any text.
                      locations:
                        maxItems: 256
                        type: array
                        items:
                          type: string
                          maxLength: 1024
                          pattern: ^(\*\*?|s3:\/\/[a-z0-9.*-]+(\/(\*|\*?([^/?[{*]\*?)+))*(\/|\/\*\*)?)$
                        description: The S3 folders that they may use, with everything beneath. * matches within one bucket or folder name.
                    required:
                      - namespaces
                      - databases
                      - locations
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
