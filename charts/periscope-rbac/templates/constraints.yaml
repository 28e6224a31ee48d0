{{- /* Lets the credential do what some rules allow, but only on behalf of a user. */}}
{{- define "periscope-rbac.onBehalf" }}
{{- $name := print "periscope-on-behalf-" .name }}
{{- include "periscope-rbac.role" (list .root $name) }}
rules:
  {{- range .rules }}
  {{- $verbs := list }}
  {{- /* Never "*", which the credential could use as itself. */}}
  {{- range ternary (list "get" "list" "watch" "create" "update" "patch" "delete" "deletecollection") .verbs (has "*" .verbs) }}
  {{- $verbs = append $verbs (print "impersonate-on:user-info:" .) }}
  {{- end }}
  - {{ set (omit . "verbs") "verbs" $verbs | toJson }}
  {{- end }}
{{- include "periscope-rbac.binding" (dict "root" .root "name" $name "namespaces" .namespaces "subjects" (include "periscope-rbac.bridge" .root)) }}
{{- end }}

{{- if and .Values.constrainedImpersonation.enabled (ne .Values.mode "shared") }}
{{- if semverCompare "<1.36.0-0" .Capabilities.KubeVersion.Version }}
{{- fail (printf "constrainedImpersonation needs Kubernetes 1.36 or later, and this is %s" .Capabilities.KubeVersion.Version) }}
{{- end }}

{{- /* RBAC cannot say "all but Secrets", so the core group's resources are listed. */}}
{{- $core := list "configmaps" "endpoints" "events" "persistentvolumeclaims" "pods" "replicationcontrollers" "replicationcontrollers/scale" "serviceaccounts" "services" }}
{{- $coreReadOnly := list "bindings" "limitranges" "namespaces" "resourcequotas" "pods/log" "*/status" }}
{{- $coreWriteOnly := list "secrets" "serviceaccounts/token" "pods/attach" "pods/exec" "pods/eviction" "pods/portforward" "pods/proxy" "services/proxy" }}
{{- $groups := concat (list "apps" "autoscaling" "batch" "events.k8s.io" "networking.k8s.io" "policy" "resource.k8s.io") .Values.constrainedImpersonation.apiGroups }}
{{- $reads := list "get" "list" "watch" }}
{{- $read := list
  (dict "apiGroups" (list "") "resources" (concat $core $coreReadOnly) "verbs" $reads)
  (dict "apiGroups" (concat $groups (list "discovery.k8s.io" "metrics.k8s.io")) "resources" (list "*") "verbs" $reads) }}
{{- $write := concat $read (list
  (dict "apiGroups" (list "") "resources" (concat $core $coreWriteOnly) "verbs" (list "*"))
  (dict "apiGroups" (append $groups "coordination.k8s.io") "resources" (list "*") "verbs" (list "*"))) }}
{{- $caps := dict
  "read" $read
  "triage" (concat $read (include "periscope-rbac.triageRules" . | fromYamlArray))
  "write" $write
  "maintain" (concat $write (list
    (dict "apiGroups" (list "rbac.authorization.k8s.io") "resources" (list "roles" "rolebindings") "verbs" (list "*"))
    (dict "apiGroups" (list "authorization.k8s.io") "resources" (list "localsubjectaccessreviews") "verbs" (list "create"))))
  "admin" (list (dict "apiGroups" (list "*") "resources" (list "*") "verbs" (list "*"))) }}

{{- $everywhere := concat (include "periscope-rbac.diagnosisRules" . | fromYamlArray) (list
  (dict "nonResourceURLs" (list "/api" "/api/*" "/apis" "/apis/*" "/openapi/*" "/version" "/version/" "/healthz" "/livez" "/readyz") "verbs" (list "get"))
  (dict "apiGroups" (list "authorization.k8s.io" "authentication.k8s.io") "resources" (list "selfsubjectaccessreviews" "selfsubjectrulesreviews" "selfsubjectreviews") "verbs" (list "create"))) }}

{{- range $tier := include "periscope-rbac.tiers" . | fromJsonArray }}
{{- include "periscope-rbac.onBehalf" (dict "root" $ "name" $tier.name "namespaces" $tier.namespaces "rules" (concat (get $caps $tier.name) ($tier.extraRules | default list))) }}
{{- if eq $tier.name "maintain" }}
{{- $everywhere = concat $everywhere (include "periscope-rbac.maintainRules" $ | fromYamlArray) }}
{{- end }}
{{- if and $.Values.helmReader.enabled (has $tier.name $.Values.helmReader.tiers) }}
{{- include "periscope-rbac.onBehalf" (dict "root" $ "name" (print $tier.name "-helm-reader") "namespaces" ($.Values.helmReader.namespaces | default $tier.namespaces) "rules" (include "periscope-rbac.helmReaderRules" $ | fromYamlArray)) }}
{{- end }}
{{- end }}
{{- include "periscope-rbac.onBehalf" (dict "root" . "name" "everybody" "rules" $everywhere) }}
{{- end }}
