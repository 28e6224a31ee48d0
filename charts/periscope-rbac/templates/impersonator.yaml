{{- if ne .Values.mode "shared" }}
{{- $groups := list }}
{{- range .Values.groups }}
{{- $group := print $.Values.groupPrefix (lower . | trimPrefix "group:" | trimPrefix "default/") }}
{{- if regexMatch "(?i)^(system:|periscope-tier:|periscope-bridge$)" $group }}
{{- fail (printf "groupPrefix and groups give %s, which is reserved" $group) }}
{{- end }}
{{- $groups = append $groups $group }}
{{- end }}
{{- if eq .Values.mode "tier" }}
{{- range include "periscope-rbac.tiers" . | fromJsonArray }}
{{- $groups = append $groups (print "periscope-tier:" .name) }}
{{- end }}
{{- end }}
{{- /* An empty resourceNames would mean every group, system:masters included. */}}
{{- if not $groups }}
{{- fail "There is no group to impersonate. List some under groups or, in tier mode, enable a tier" }}
{{- end }}

{{- $isConstrained := .Values.constrainedImpersonation.enabled }}
{{- $apiGroup := ternary "authentication.k8s.io" "" $isConstrained }}
{{- $verb := ternary "impersonate:user-info" "impersonate" $isConstrained }}
{{- include "periscope-rbac.role" (list . "periscope-impersonator") }}
rules:
  # RBAC cannot limit user names by prefix, so any user is allowed here. Periscope sends only "user:…" names.
  - apiGroups: [{{ quote $apiGroup }}]
    resources: [users]
    verbs: [{{ quote $verb }}]
  - apiGroups: [{{ quote $apiGroup }}]
    resources: [groups]
    verbs: [{{ quote $verb }}]
    resourceNames: {{- $groups | uniq | sortAlpha | toYaml | nindent 6 }}
{{- include "periscope-rbac.binding" (dict "root" . "name" "periscope-impersonator" "subjects" (include "periscope-rbac.bridge" .)) }}
{{- end }}
