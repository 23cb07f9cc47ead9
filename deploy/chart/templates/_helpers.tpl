{{/* At most 42 characters, which leaves room for a shard's name. */}}
{{- define "operator.name" -}}
{{- if contains .Chart.Name .Release.Name -}}
{{ .Release.Name | trunc 42 | trimSuffix "-" }}
{{- else -}}
{{ printf "%s-%s" .Release.Name .Chart.Name | trunc 42 | trimSuffix "-" }}
{{- end -}}
{{- end -}}

{{- define "operator.serviceAccount" -}}
{{ .Values.serviceAccount.name | default (include "operator.name" .) }}
{{- end -}}

{{- define "operator.selector" -}}
app.kubernetes.io/name: {{ .Chart.Name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "operator.labels" -}}
{{ include "operator.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{- define "operator.image" -}}
{{- with .Values.image -}}
{{ .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ .tag | default $.Chart.AppVersion }}{{ end }}
{{- end -}}
{{- end -}}

{{/* One entry for each Deployment. Its name is also its Lease's. A resource labelled for a shard that does
not exist goes to the main one, so that none is left unwatched. */}}
{{- define "operator.shards" -}}
{{- $name := include "operator.name" . -}}
{{- $label := "sharding.gluecatalog.dev/key" -}}
shards:
  - name: {{ $name }}
    component: operator
    {{- with .Values.shards }}
    selector: {{ printf "%s notin (%s)" $label (join "," .) | quote }}
    {{- end }}
  {{- range .Values.shards }}
  - name: {{ $name }}-{{ . }}
    component: shard-{{ . }}
    selector: {{ $label }}={{ . }}
  {{- end }}
{{- end -}}

{{/* Binds a role to the operator's account. Takes the root context, a name, and a namespace unless cluster-wide. */}}
{{- define "operator.binding" -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ if not .namespace }}Cluster{{ end }}RoleBinding
metadata:
  name: {{ .name }}
  {{- with .namespace }}
  namespace: {{ . | quote }}
  {{- end }}
  labels: {{- include "operator.labels" .root | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ if not .namespace }}Cluster{{ end }}Role
  name: {{ .name }}
subjects:
  - kind: ServiceAccount
    name: {{ include "operator.serviceAccount" .root | quote }}
    namespace: {{ .root.Release.Namespace | quote }}
{{- end -}}
