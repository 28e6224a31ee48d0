{{- if .Values.portalCa }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "periscope-agent.metadata" . | nindent 2 }}
data:
  ca.crt: {{ quote .Values.portalCa }}
{{- end }}
