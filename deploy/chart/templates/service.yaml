apiVersion: v1
kind: Service
metadata:
  name: {{ include "operator.name" . }}-metrics
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "operator.labels" . | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- include "operator.selector" . | nindent 4 }}
  ports:
    - name: metrics
      port: 8080
      targetPort: metrics
