{{- include "periscope-rbac.extendedRole" (dict "root" . "tier" "maintain" "base" "admin") }}
rules: {{- include "periscope-rbac.maintainRules" . | nindent 2 }}
