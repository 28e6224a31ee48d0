{{- if and .Values.nodeLogs.enabled (not .Values.nodeLogs.tlsSecret) }}
{{- $data := (lookup "v1" "Secret" .Release.Namespace (print .Release.Name "-node-logs")).data }}
{{- if not $data }}
{{- /* The CA's private key is not kept, so it can sign nothing else. */}}
{{- $ca := genCA "periscope-node-logs-ca" 3650 }}
{{- $pair := genSignedCert "periscope-node-logs" nil (list "periscope-node-logs") 3650 $ca }}
{{- $data = dict "ca.crt" (b64enc $ca.Cert) "tls.crt" (b64enc $pair.Cert) "tls.key" (b64enc $pair.Key) }}
{{- end }}
apiVersion: v1
kind: Secret
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
  namespace: {{ quote .Release.Namespace }}
type: kubernetes.io/tls
data: {{ toJson $data }}
{{- end }}
