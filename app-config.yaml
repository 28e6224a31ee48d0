# The demo portal. At each start, the demo adds .sandbox/app-config.yaml: its ports, catalog locations and credentials.
app:
  title: Periscope demo
  baseUrl: http://localhost:7007
  extensions:
    - page:catalog:
        config:
          path: /

organization:
  name: Periscope demo

backend:
  baseUrl: http://localhost:7007
  listen:
    host: 127.0.0.1
    port: 7007
  database:
    client: better-sqlite3
    connection: ':memory:'

auth:
  providers:
    demo: {}

catalog:
  # Not User or Group: tiers come from those, so only the location of the demo's directory may bring them.
  rules:
    - allow: [Component, Location]

periscope:
  authorization:
    mode: tier
    groupTiers:
      viewers: read
      security: read
      support: triage
      engineering: write
      service-leads: maintain
      sre-platform: admin
    auditAdminGroups: [security]
  audit:
    visibility: namespace
  elevation:
    rules:
      - groups: [engineering]
        clusters: [prod]
        maxTier: write
        maxMinutes: 60
        approvers: [sre-platform]
