{{- /* CEL: the maps `new` and `old` are equal but for the keys in `except`. */}}
{{- define "periscope-rbac.sameBut" -}}
{{ .new }}.all(k, k in {{ .except }} || (k in {{ .old }} && {{ .new }}[k] == {{ .old }}[k])) && {{ .old }}.all(k, k in {{ .except }} || k in {{ .new }})
{{- end }}

{{- /* CEL: the keys in which the maps `new` and `old` differ, but for those in `except`. */}}
{{- define "periscope-rbac.changedKeys" -}}
({{ .new }}.filter(k, !(k in {{ .old }} && {{ .new }}[k] == {{ .old }}[k])) + {{ .old }}.filter(k, !(k in {{ .new }}))).filter(k, !(k in {{ .except }}))
{{- end }}

{{- if include "periscope-rbac.restarts" . }}
{{- /* An upgrade that reuses older values has no such list. */}}
{{- $ignored := .Values.tiers.triage.ignoredAnnotations | default list }}
{{- range $ignored }}
{{- if regexMatch "^(container\\.)?(apparmor|seccomp)\\.security\\.(alpha|beta)\\.kubernetes\\.io/" . }}
{{- fail (printf "tiers.triage.ignoredAnnotations may not list %s: the triage tier could then remove the profile that confines a container" .) }}
{{- end }}
{{- end }}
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
    {{- /* A JSON list of strings is also a CEL literal, so a key cannot become code. */}}
    # The server counts a DaemonSet's templates in an annotation.
    - name: freeAnnotations
      expression: {{ printf "request.resource.resource == 'daemonsets' ? %s : %s" (append $ignored "deprecated.daemonset.template.generation" | toJson) (toJson $ignored) | quote }}
    - name: freePodAnnotations
      expression: {{ append $ignored "kubectl.kubernetes.io/restartedAt" | toJson | quote }}
  validations:
    {{- $denial := "The triage tier may restart and scale a workload, and change nothing else. That needs the write tier." }}
    {{- /* Labels, finalizers and ownerReferences are compared too: with an owner that is gone, an object is deleted. */}}
    {{- $free := dict
      "Meta" "['annotations', 'generation', 'managedFields', 'resourceVersion']"
      "Spec" "['replicas', 'template']"
      "PodMeta" "['annotations']" }}
    {{- $checks := list "dyn(object).spec.template.spec == dyn(oldObject).spec.template.spec" }}
    {{- range $part, $except := $free }}
    {{- $checks = append $checks (include "periscope-rbac.sameBut" (dict "new" (print "variables.new" $part) "old" (print "variables.old" $part) "except" $except)) }}
    {{- end }}
    {{- range $checks }}
    - expression: {{ quote . }}
      reason: Forbidden
      message: {{ $denial }}
    {{- end }}
    {{- /* The server reports only the first failure. These come last, so that the hint appears only where it can help. */}}
    {{- $hint := "If a mutating webhook made that change, ask your platform team to list the annotation in tiers.triage.ignoredAnnotations of the periscope-rbac chart." }}
    {{- range $part := list "Annotations" "PodAnnotations" }}
    {{- $maps := dict "new" (print "variables.new" $part) "old" (print "variables.old" $part) "except" (print "variables.free" $part) }}
    - expression: {{ include "periscope-rbac.sameBut" $maps | quote }}
      reason: Forbidden
      message: {{ $denial }} An annotation would change. {{ $hint }}
      messageExpression: {{ printf "'%s The annotation ' + string(%s[0]) + ' would change. %s'" $denial (include "periscope-rbac.changedKeys" $maps) $hint | quote }}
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
