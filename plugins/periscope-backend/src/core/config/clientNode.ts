interface Modules {
  config_types: typeof import('@kubernetes/client-node/dist/config_types');
  exec_auth: typeof import('@kubernetes/client-node/dist/exec_auth');
}

/**
 * Loads one module of `@kubernetes/client-node` when a kubeconfig first needs it.
 *
 * The package's index also loads its generated API clients, which takes about a second and 70 MB. These two modules
 * import nothing else from it. They are not its public entry point, so package.json pins the exact version.
 */
export function clientNode<Name extends keyof Modules>(
  name: Name,
): Modules[Name] {
  try {
    // Settings are read synchronously, and Node can require an ES module.
    return require(`@kubernetes/client-node/dist/${name}.js`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_REQUIRE_ESM') {
      throw new Error(
        `the kubeconfig backend needs Node 22.12 or later, with require(esm) left on. This is Node ${process.versions.node}`,
      );
    }
    throw error;
  }
}
