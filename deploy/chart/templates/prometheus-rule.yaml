{{- if .Values.prometheusRule.enabled }}
{{- $job := printf "job=\"%s-metrics\"" (include "operator.name" .) }}
{{- $each := "max by (kind, resource_namespace, name)" }}
{{- $awake := printf "unless %s (gluecatalog_resource_suspended{%s}) == 1" $each $job }}
{{- $resource := "{{ $labels.kind }} {{ $labels.resource_namespace }}/{{ $labels.name }}" }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "operator.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "operator.labels" . | nindent 4 }}
    {{- with .Values.prometheusRule.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  groups:
    - name: glue-catalog-operator
      rules:
        {{- range (include "operator.shards" . | fromYaml).shards }}
        - alert: GlueCatalogNoLeader
          expr: absent(gluecatalog_leader{ {{- $job }}, component="{{ .component }}"} == 1)
          for: 5m
          labels: { severity: critical, component: {{ .component }} }
          annotations:
            summary: No replica of {{ .name }} leads, so its tables do not follow their data.
            description: Check its pods and its Lease, and that Prometheus scrapes them.
        {{- end }}
        - alert: GlueCatalogResourceNotReady
          expr: {{ $each }} (gluecatalog_resource_ready{ {{- $job -}} }) == 0 {{ $awake }}
          for: 30m
          labels: { severity: warning }
          annotations:
            summary: '{{ $resource }} is not ready.'
            description: Its Ready condition gives the cause and the cure.
        - alert: GlueCatalogResourceDegraded
          expr: {{ $each }} (gluecatalog_resource_degraded{ {{- $job -}} }) == 1 {{ $awake }}
          for: 15m
          labels: { severity: warning }
          annotations:
            summary: '{{ $resource }} leaves some data out.'
            description: Its status.warnings name the objects and the cure.
        - alert: GlueCatalogTableNotQueryable
          expr: {{ $each }} (gluecatalog_resource_queryable{ {{- $job -}} }) == 0 {{ $awake }}
          for: 15m
          labels: { severity: warning }
          annotations:
            summary: 'Queries on {{ $resource }} fail, or return wrong or missing rows.'
            description: Its Queryable condition names the object and the cure.
        - alert: GlueCatalogTableDataStale
          expr: {{ $each }} (gluecatalog_resource_stale{ {{- $job -}} }) == 1 {{ $awake }}
          for: 1m
          labels: { severity: warning }
          annotations:
            summary: '{{ $resource }} has no data newer than its staleAfter.'
            description: Check the job that writes it. Its Stale condition says when data last came.
        - alert: GlueCatalogResourceStale
          expr: time() - {{ $each }} (gluecatalog_last_success_timestamp_seconds{ {{- $job -}} }) > {{ int .Values.prometheusRule.staleAfterSeconds }} {{ $awake }}
          for: 15m
          labels: { severity: warning }
          annotations:
            summary: '{{ $resource }} has had no good pass for {{ "{{ $value | humanizeDuration }}" }}.'
            description: Check its Ready condition and the queue depth.
        - alert: GlueCatalogQueueBacklog
          expr: min_over_time(gluecatalog_queue_depth{ {{- $job -}} }[30m]) > 10
          for: 30m
          labels: { severity: warning }
          annotations:
            summary: Passes are due faster than they run.
            description: Raise concurrent, lengthen the intervals, or add a shard.
        - alert: GlueCatalogThrottled
          expr: sum by (service) (rate(gluecatalog_aws_throttles_total{ {{- $job -}} }[10m])) / sum by (service) (rate(gluecatalog_aws_calls_total{ {{- $job -}} }[10m])) > 0.1
          for: 30m
          labels: { severity: warning }
          annotations:
            summary: 'AWS throttles more than a tenth of the calls to {{ "{{ $labels.service }}" }}.'
            description: Lower concurrent, lengthen the intervals, or ask AWS for a higher rate.
{{- end }}
