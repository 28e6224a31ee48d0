enableScripts: false
enableTelemetry: false
nodeLinker: node-modules
# Otherwise "yarn add" asks a search service whether the package has types.
tsEnableAutoTypes: false
