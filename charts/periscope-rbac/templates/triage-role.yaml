{{- include "periscope-rbac.extendedRole" (dict "root" . "tier" "triage" "base" "view") }}
    # A maintainer can bind this role only while holding all of it, the marker verb included.
    periscope.io/aggregate-to-maintain: 'true'
rules: {{- include "periscope-rbac.triageRules" . | nindent 2 }}
