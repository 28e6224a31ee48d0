apiVersion: v1
kind: ServiceAccount
metadata: {{- include "periscope-agent.metadata" . | nindent 2 }}
---
# RBAC cannot limit "create" to one name, so the Secret is made here. The agent adds "keys", which upgrades leave alone.
apiVersion: v1
kind: Secret
metadata: {{- include "periscope-agent.metadata" . | nindent 2 }}
# Rendered even without a token: if "data" left the manifest, a three-way merge would delete the agent's keys too.
data:
  token: {{ b64enc .Values.token | quote }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: {{- include "periscope-agent.metadata" . | nindent 2 }}
rules:
  - apiGroups: ['']
    resources: [secrets]
    resourceNames: [{{ quote .Release.Name }}]
    verbs: [get, update]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: {{- include "periscope-agent.metadata" . | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ quote .Release.Name }}
subjects:
  - kind: ServiceAccount
    name: {{ quote .Release.Name }}
    namespace: {{ quote .Release.Namespace }}
