{{- /* CEL: the maps `new` and `old` are equal but for the keys in `except`. */}}
{{- define "periscope-rbac.sameBut" -}}
{{ .new }}.all(k, k in {{ .except }} || (k in {{ .old }} && {{ .new }}[k] == {{ .old }}[k])) && {{ .old }}.all(k, k in {{ .except }} || k in {{ .new }})
{{- end }}

{{- if include "periscope-rbac.restarts" . }}
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: periscope-triage
  labels: {{- include "periscope-rbac.labels" . | nindent 4 }}
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - apiGroups: [apps]
        apiVersions: ['*']
        operations: [UPDATE]
        resources: [deployments, statefulsets, daemonsets]
  matchConditions:
    - name: may-only-restart
      expression: >-
        !authorizer.requestResource.check('update').allowed() &&
        ('periscope-tier:triage' in request.userInfo.groups || authorizer.requestResource.check('restart').allowed())
  variables:
    {{- range $side, $object := dict "new" "dyn(object)" "old" "dyn(oldObject)" }}
    - name: {{ $side }}Meta
      expression: {{ $object }}.metadata
    - name: {{ $side }}Annotations
      expression: {{ $object }}.metadata.?annotations.orValue({})
    - name: {{ $side }}Spec
      expression: {{ $object }}.spec
    - name: {{ $side }}PodMeta
      expression: {{ $object }}.spec.template.?metadata.orValue({})
    - name: {{ $side }}PodAnnotations
      expression: {{ $object }}.spec.template.?metadata.?annotations.orValue({})
    {{- end }}
    # The server counts a DaemonSet's templates in an annotation.
    - name: serverAnnotations
      expression: "request.resource.resource == 'daemonsets' ? ['deprecated.daemonset.template.generation'] : []"
  validations:
    {{- /* Labels, finalizers and ownerReferences are compared too: with an owner that is gone, an object is deleted. */}}
    {{- $free := dict
      "Meta" "['annotations', 'generation', 'managedFields', 'resourceVersion']"
      "Annotations" "variables.serverAnnotations"
      "Spec" "['replicas', 'template']"
      "PodMeta" "['annotations']"
      "PodAnnotations" "['kubectl.kubernetes.io/restartedAt']" }}
    {{- $checks := list "dyn(object).spec.template.spec == dyn(oldObject).spec.template.spec" }}
    {{- range $part, $except := $free }}
    {{- $checks = append $checks (include "periscope-rbac.sameBut" (dict "new" (print "variables.new" $part) "old" (print "variables.old" $part) "except" $except)) }}
    {{- end }}
    {{- range $checks }}
    - expression: {{ quote . }}
      reason: Forbidden
      message: The triage tier may restart and scale a workload, and change nothing else. That needs the write tier.
    {{- end }}
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: periscope-triage
  labels: {{- include "periscope-rbac.labels" . | nindent 4 }}
spec:
  policyName: periscope-triage
  validationActions: [Deny]
{{- end }}
