# The install command that the Periscope page shows with a new token sets portalUrl, cluster and token.
# Backstage's backend.baseUrl. It must be https.
portalUrl: ''
# The cluster's name in Periscope.
cluster: ''
# A single-use enrolment token. It is needed on the first install, and again after a revocation.
token: ''

# As periscope.authorization.mode for this cluster: tier, raw or shared.
mode: tier
# The tiers that the portal may use here, whatever its own settings say.
tiers: [read]
# For raw mode and includeGroups: the Backstage groups that the portal may use, as in forwardedGroups.
groups: []
groupPrefix: 'periscope:'

rbac:
  # Lets the ServiceAccount impersonate those tiers and groups. Turn it off if the periscope-rbac chart has this
  # account as its bridge, which constrained impersonation needs.
  impersonate: true

# Build it from packages/agent/Dockerfile, and push it where the cluster can pull.
image: periscope-agent:0.1.0
imagePullSecrets: []
# The user ID of the agent and the node log reader. With auto, the pods name no user: OpenShift assigns one, and other
# clusters take the image's.
runAsUser: 1000
# With two or more replicas, calls fail over.
replicas: 2
# The agent rotates its key after this many days.
rotateDays: 30

# A proxy for the connection to the portal. If its URL has a password, set it in extraEnv from a Secret instead.
httpsProxy: ''
# A CA certificate, as PEM, to trust for the portal in addition to the public ones.
portalCa: ''
extraEnv: []

resources:
  requests: { cpu: 50m, memory: 96Mi }
  limits: { memory: 512Mi }
nodeSelector: {}
tolerations: []
priorityClassName: ''

# A DaemonSet that reads and searches pod logs on each node. Its namespace must allow a hostPath volume.
nodeLogs:
  enabled: false
  # The kubelet's podLogsDir.
  podsDir: /var/log/pods
  # With Docker, its containers folder, into which the logs are links: /var/lib/docker/containers.
  dockerDir: ''
  # The reader runs in the root group, which can read containerd's files. Docker's, and any of mode 0600, need the root user.
  runAsRoot: false
  # Where SELinux is enforced, a type that may read the node's logs.
  seLinuxOptions: {}
  # A port to open on each node, if the agent cannot reach pods on other nodes. 0 opens none.
  hostPort: 0
  # Your own Secret, with ca.crt, and tls.crt and tls.key for the name periscope-node-logs. If empty, the chart creates one.
  tlsSecret: ''
  resources:
    requests: { cpu: 10m, memory: 64Mi }
    limits: { memory: 512Mi }
  nodeSelector: { kubernetes.io/os: linux }
  tolerations: [{ operator: Exists }]
  priorityClassName: ''
