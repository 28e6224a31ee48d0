# The Periscope page gives these three, in the command that it shows with a new token.
# Backstage's backend.baseUrl. It must be https.
portalUrl: ''
# The cluster's name in Periscope.
cluster: ''
# Single-use. It is needed to enrol, and again after a revocation.
token: ''

# As periscope.authorization.mode for this cluster: tier, raw or shared.
mode: tier
# The tiers that the portal may use here, whatever its own settings say.
tiers: [read]
# For raw mode and includeGroups: the Backstage groups that it may use, as in forwardedGroups.
groups: []
groupPrefix: 'periscope:'

rbac:
  # Lets the ServiceAccount impersonate those tiers and groups. Turn it off if the periscope-rbac chart has this
  # account as its bridge, which constrained impersonation needs.
  impersonate: true

# Build it from packages/agent/Dockerfile, and push it where the cluster can pull.
image: periscope-agent:0.1.0
imagePullSecrets: []
# With two, calls fail over.
replicas: 2
# How old the agent's key may grow.
rotateDays: 30

# For the connection to the portal. Put a proxy that has a password in extraEnv, from a Secret.
httpsProxy: ''
# PEM. An authority to trust for the portal, beside the public ones.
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
  # As the group root, it can read containerd's files. Docker's, and any of mode 0600, need the user root.
  runAsRoot: false
  # Where SELinux is enforced, a type that may read the node's logs.
  seLinuxOptions: {}
  # A port of each node, for where the agent cannot reach other nodes' pods. 0 for none.
  hostPort: 0
  # Your own Secret, with ca.crt, and tls.crt and tls.key for the name periscope-node-logs. Empty to have one made.
  tlsSecret: ''
  resources:
    requests: { cpu: 10m, memory: 64Mi }
    limits: { memory: 512Mi }
  nodeSelector: { kubernetes.io/os: linux }
  tolerations: [{ operator: Exists }]
  priorityClassName: ''
