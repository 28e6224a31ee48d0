{{- $remedy := "Mint a token on the portal's Periscope page, and run the command that comes with it" }}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "periscope-agent.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "periscope-agent.selector" (list . "tunnel") | nindent 6 }}
  template:
    metadata:
      labels: {{- include "periscope-agent.labels" (list . "tunnel") | nindent 8 }}
      annotations:
        # Restarts the pods when the token or the CA certificate changes.
        periscope.io/checksum: {{ print .Values.token .Values.portalCa | sha256sum | trunc 16 | quote }}
    spec:
      serviceAccountName: {{ quote .Release.Name }}
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        {{- with include "periscope-agent.user" . }}
        runAsUser: {{ . }}
        runAsGroup: 1000
        {{- end }}
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: agent
          image: {{ quote .Values.image }}
          args:
            - tunnel
            - {{ print "--portal=" (required (print "portalUrl is not set. " $remedy) .Values.portalUrl) | quote }}
            - {{ print "--cluster=" (required (print "cluster is not set. " $remedy) .Values.cluster) | quote }}
            - --secret={{ .Release.Name }}
            - --rotate-days={{ .Values.rotateDays }}
            - --health-dir=/run/periscope
            {{- if .Values.nodeLogs.enabled }}
            - --readers=periscope.io/node-logs={{ .Release.Name }}
            {{- end }}
            {{- if eq .Values.mode "shared" }}
            - --shared
            {{- else }}
            {{- $_ := include "periscope-agent.groups" . }}
            {{- if eq .Values.mode "tier" }}
            - --tiers={{ join "," .Values.tiers }}
            {{- end }}
            {{- if .Values.groups }}
            - {{ print "--group-prefix=" .Values.groupPrefix | quote }}
            {{- end }}
            {{- end }}
          env:
            {{- with .Values.httpsProxy }}
            - { name: HTTPS_PROXY, value: {{ quote . }} }
            {{- end }}
            {{- if .Values.portalCa }}
            - { name: NODE_EXTRA_CA_CERTS, value: /etc/periscope/portal/ca.crt }
            {{- end }}
            {{- range .Values.extraEnv }}
            - {{ toJson . }}
            {{- end }}
          # The probes check files, so that the agent listens on no port.
          readinessProbe:
            exec:
              command: [test, -e, /run/periscope/ready]
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 2
          livenessProbe:
            exec:
              command: [sh, -c, 'test -n "$(find /run/periscope/alive -mmin -1)"']
            initialDelaySeconds: 30
            periodSeconds: 30
            timeoutSeconds: 5
          resources: {{ toJson .Values.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: health, mountPath: /run/periscope }
            {{- if .Values.portalCa }}
            - { name: portal-ca, mountPath: /etc/periscope/portal, readOnly: true }
            {{- end }}
            {{- if .Values.nodeLogs.enabled }}
            - { name: readers, mountPath: /etc/periscope/readers, readOnly: true }
            {{- end }}
      volumes:
        {{- if .Values.nodeLogs.enabled }}
        - name: readers
          projected:
            sources:
              # For an agent image that is older than this chart, and does not create a token for each node.
              - serviceAccountToken: { path: token, audience: periscope-node-logs, expirationSeconds: 600 }
              - secret:
                  name: {{ include "periscope-agent.nodeLogsSecret" . }}
                  items: [{ key: ca.crt, path: ca.crt }]
                  # The tunnel must not wait for the readers' certificate.
                  optional: true
        {{- end }}
        - name: health
          emptyDir: { medium: Memory, sizeLimit: 1Mi }
        {{- if .Values.portalCa }}
        - name: portal-ca
          configMap: { name: {{ quote .Release.Name }} }
        {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "periscope-agent.selector" (list . "tunnel") | nindent 14 }}
      {{- range $key := list "imagePullSecrets" "nodeSelector" "tolerations" "priorityClassName" }}
      {{- with get $.Values $key }}
      {{ $key }}: {{ toJson . }}
      {{- end }}
      {{- end }}
