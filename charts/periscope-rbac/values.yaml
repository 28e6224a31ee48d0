# As periscope.authorization.mode for this cluster: tier, raw or shared.
mode: tier

# The identity of Periscope's own credential. In tier and raw mode it gets permission to impersonate, and nothing else.
bridge:
  # A group that the credential belongs to. Empty for none.
  group: periscope-bridge
  serviceAccount:
    # A ServiceAccount to bind as well. Empty for none.
    name: ''
    # Its namespace. Empty for the release's.
    namespace: ''
    # Whether the chart creates it.
    create: true
    # Whether the chart creates the Secret <name>-token, with a token that lasts until that Secret is deleted.
    # Rendering fails if a tier below admin could read that Secret.
    tokenSecret: false

# enabled: a disabled tier has no binding, and cannot be impersonated.
# namespaces: where the tier is bound. Empty for the whole cluster.
# extraRules: RBAC rules for this tier and the ones above it.
tiers:
  read: { enabled: true, namespaces: [], extraRules: [] }
  # restart: grants "patch" on workloads, which an admission policy limits to restarts and replicas. It needs
  # Kubernetes 1.30, and is left out before that.
  # ignoredAnnotations: the keys of annotations that a mutating webhook rewrites on each update, on a workload or its pod
  # template. The policy ignores them, so triage can also set them to anything, or remove them.
  triage:
    enabled: true
    namespaces: []
    extraRules: []
    restart: true
    ignoredAnnotations: []
  write: { enabled: true, namespaces: [], extraRules: [] }
  maintain: { enabled: true, namespaces: [], extraRules: [] }
  admin: { enabled: true, namespaces: [], extraRules: [] }

# Kubernetes 1.30 and later: tiers below admin may change nothing, and open no shell, where strong credentials are. That
# is in the release's namespace, the ServiceAccount's, periscope (the agent's), kube-system, and the ones listed here.
protection:
  enabled: true
  # List the portal's namespace, if it runs in this cluster.
  namespaces: []

# For raw mode and includeGroups: the Backstage groups that may be impersonated, as in forwardedGroups.
groups: []
groupPrefix: 'periscope:'

# For shared mode: what the credential itself, and so every user, may do.
shared:
  clusterRole: view
  namespaces: []

# Kubernetes 1.36 and later: whichever user the credential impersonates, it can do no more than the enabled tiers.
constrainedImpersonation:
  enabled: false
  # API groups of custom resources that the tiers should reach. Built-in ones, and extraRules, are covered.
  apiGroups: []

# Lets tiers list Secrets, which reading Helm releases requires. That exposes EVERY Secret in these namespaces
# (or in the tier's own, if none is listed), since RBAC has no label selectors.
helmReader:
  enabled: false
  tiers: [read, triage]
  namespaces: []
