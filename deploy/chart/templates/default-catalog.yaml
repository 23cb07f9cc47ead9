{{- if .Values.defaultCatalog.create }}
apiVersion: gluecatalog.dev/v1alpha1
kind: GlueCatalog
metadata:
  name: default
  labels: {{- include "operator.labels" . | nindent 4 }}
spec: {{- toYaml .Values.defaultCatalog.spec | nindent 2 }}
{{- end }}
