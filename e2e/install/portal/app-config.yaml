app:
  title: Another portal
  baseUrl: http://localhost:${PORT}

backend:
  baseUrl: http://localhost:${PORT}
  listen: 127.0.0.1:${PORT}
  database:
    client: better-sqlite3
    connection: ':memory:'

auth:
  providers:
    demo: {}

catalog:
  rules:
    - allow: [Component, Resource]
  locations:
    - { type: file, target: ../../org.yaml, rules: [{ allow: [User, Group] }] }
    - { type: file, target: ../../catalog-info.yaml }
    - { type: file, target: ../../cluster.yaml }

kubernetes:
  serviceLocatorMethod: { type: multiTenant }
  clusterLocatorMethods:
    - type: config
      clusters:
        - name: official
          url: ${PROD_SERVER}
          caFile: ${PROD_SECRETS}/ca.crt
          authProvider: serviceAccount
          serviceAccountToken: { $file: official-token }
          skipMetricsLookup: true
