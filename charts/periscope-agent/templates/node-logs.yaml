{{- if .Values.nodeLogs.enabled }}
{{- $own := .Values.nodeLogs }}
{{- if and $own.dockerDir (not $own.runAsRoot) }}
{{- fail "Only the user root may read Docker's folder. With nodeLogs.dockerDir, set nodeLogs.runAsRoot=true" }}
{{- end }}
apiVersion: apps/v1
kind: DaemonSet
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
  namespace: {{ quote .Release.Namespace }}
spec:
  selector:
    matchLabels: {{- include "periscope-agent.selector" (list . "node-logs") | nindent 6 }}
  # A node without its reader is read through the API, so many can be replaced at once.
  updateStrategy:
    rollingUpdate: { maxUnavailable: 25% }
  template:
    metadata:
      labels: {{- include "periscope-agent.labels" (list . "node-logs") | nindent 8 }}
        # The agent finds its readers by this label, and by the port's name.
        periscope.io/node-logs: {{ quote .Release.Name }}
    spec:
      serviceAccountName: {{ print .Release.Name "-node-logs" | quote }}
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: {{ not $own.runAsRoot }}
        {{- with ternary "0" (include "periscope-agent.user" .) $own.runAsRoot }}
        runAsUser: {{ . }}
        {{- end }}
        runAsGroup: 0
        {{- with $own.seLinuxOptions }}
        seLinuxOptions: {{ toJson . }}
        {{- end }}
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: reader
          image: {{ quote .Values.image }}
          args:
            - node-logs
            - --tls-dir=/etc/periscope/tls
            {{- with $own.dockerDir }}
            - {{ print "--docker-dir=" . | quote }}
            {{- end }}
          env:
            # The reader accepts only tokens that were created for this node.
            - name: NODE_NAME
              valueFrom: { fieldRef: { fieldPath: spec.nodeName } }
          ports:
            - name: node-logs
              containerPort: 8443
              {{- with $own.hostPort }}
              hostPort: {{ int . }}
              {{- end }}
          # The reader answers no request without a token, so there is no route to probe.
          readinessProbe:
            tcpSocket: { port: node-logs }
          resources: {{ toJson $own.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /etc/periscope/tls, readOnly: true }
            - { name: pods, mountPath: /var/log/pods, readOnly: true }
            {{- with $own.dockerDir }}
            # Mounted at its host path, because the log links point there.
            - { name: docker, mountPath: {{ quote . }}, readOnly: true }
            {{- end }}
      volumes:
        - name: tls
          secret: { secretName: {{ include "periscope-agent.nodeLogsSecret" . }} }
        - name: pods
          hostPath: { path: {{ quote $own.podsDir }}, type: Directory }
        {{- with $own.dockerDir }}
        - name: docker
          hostPath: { path: {{ quote . }}, type: Directory }
        {{- end }}
      {{- with .Values.imagePullSecrets }}
      imagePullSecrets: {{ toJson . }}
      {{- end }}
      {{- range $key := list "nodeSelector" "tolerations" "priorityClassName" }}
      {{- with get $own $key }}
      {{ $key }}: {{ toJson . }}
      {{- end }}
      {{- end }}
{{- /* Through a host port, a call may seem to come from the node. */}}
{{- if not $own.hostPort }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "periscope-agent.nodeLogsMetadata" . | nindent 2 }}
  namespace: {{ quote .Release.Namespace }}
spec:
  podSelector:
    matchLabels: {{- include "periscope-agent.selector" (list . "node-logs") | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: 8443 }]
      from:
        - podSelector:
            matchLabels: {{- include "periscope-agent.selector" (list . "tunnel") | nindent 14 }}
{{- end }}
{{- end }}
