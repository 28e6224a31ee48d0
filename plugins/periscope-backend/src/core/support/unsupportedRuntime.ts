/** `require` of an ES module needs this release. */
const OLDEST_NODE = { major: 22, minor: 12 };
/** The plugin API version of Backstage 1.49. */
const OLDEST_PLUGIN_API = { major: 1, minor: 8 };

export interface RuntimeVersions {
  node: string;
  backendPluginApi: string;
}

export function runtimeVersions(): RuntimeVersions {
  const { version } = require('@backstage/backend-plugin-api/package.json');
  return { node: process.versions.node, backendPluginApi: version };
}

/** Says what is needed if Backstage or Node.js is too old for Periscope. */
export function unsupportedRuntime({
  node,
  backendPluginApi,
}: RuntimeVersions): string | undefined {
  if (isOlder(backendPluginApi, OLDEST_PLUGIN_API)) {
    return (
      `Periscope needs Backstage 1.49 or later. This portal has @backstage/backend-plugin-api ${backendPluginApi}, ` +
      'from an older release. Upgrade it with "yarn backstage-cli versions:bump".'
    );
  }
  if (isOlder(node, OLDEST_NODE)) {
    return `Periscope needs Node.js 22.12 or later. This backend runs on ${node}.`;
  }
  return undefined;
}

function isOlder(version: string, oldest: typeof OLDEST_NODE): boolean {
  const [major, minor] = version.split('.').map(Number);
  // Backstage's nightly builds are all numbered 0.0.0.
  return (
    !version.startsWith('0.0.0-') &&
    (major < oldest.major || (major === oldest.major && minor < oldest.minor))
  );
}
