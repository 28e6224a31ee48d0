{{- $account := .Values.bridge.serviceAccount }}
{{- if and $account.name $account.create }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ quote $account.name }}
  namespace: {{ $account.namespace | default .Release.Namespace | quote }}
  labels: {{- include "periscope-rbac.labels" . | nindent 4 }}
{{- end }}

{{- if eq .Values.mode "shared" }}
{{- $to := dict "root" . "subjects" (include "periscope-rbac.bridge" .) }}
{{- $role := .Values.shared.clusterRole }}
{{- /* The role is in the name, since a binding's role cannot be changed by an upgrade. */}}
{{- include "periscope-rbac.binding" (merge (dict "name" (print "periscope-shared-" $role) "role" $role "namespaces" .Values.shared.namespaces) $to) }}
{{- if .Values.helmReader.enabled }}
{{- include "periscope-rbac.binding" (merge (dict "name" "periscope-helm-reader" "namespaces" (.Values.helmReader.namespaces | default .Values.shared.namespaces)) $to) }}
{{- end }}
{{- end }}
