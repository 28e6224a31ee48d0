# Who Periscope's own credential is. It gets the right to impersonate, and nothing else.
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
