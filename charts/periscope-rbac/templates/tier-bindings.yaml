{{- if eq .Values.mode "tier" }}
{{- range $tier := include "periscope-rbac.tiers" . | fromJsonArray }}
{{- $name := print "periscope-tier-" $tier.name }}
{{- $to := dict "root" $ "subjects" (include "periscope-rbac.tierSubjects" $tier.name) }}
{{- include "periscope-rbac.binding" (merge (dict "name" $name "role" $tier.role "namespaces" $tier.namespaces) $to) }}

{{- with $tier.extraRules }}
{{- include "periscope-rbac.role" (list $ (print $name "-extra")) }}
rules: {{- toYaml . | nindent 2 }}
{{- include "periscope-rbac.binding" (merge (dict "name" (print $name "-extra") "namespaces" $tier.namespaces) $to) }}
{{- end }}

{{- /* A binding in a namespace cannot grant reads of nodes and the like. */}}
{{- if and (eq $tier.name "maintain") $tier.namespaces }}
{{- include "periscope-rbac.binding" (merge (dict "name" (print $name "-cluster") "role" "periscope-maintain-rules") $to) }}
{{- end }}

{{- if and $.Values.helmReader.enabled (has $tier.name $.Values.helmReader.tiers) }}
{{- $where := $.Values.helmReader.namespaces | default $tier.namespaces }}
{{- include "periscope-rbac.binding" (merge (dict "name" (print $name "-helm-reader") "role" "periscope-helm-reader" "namespaces" $where) $to) }}
{{- end }}
{{- end }}
{{- end }}

{{- if .Values.helmReader.enabled }}
{{- include "periscope-rbac.role" (list . "periscope-helm-reader") }}
rules: {{- include "periscope-rbac.helmReaderRules" . | nindent 2 }}
{{- end }}
