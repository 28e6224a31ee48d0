export { withoutServerFields } from './checkObject';
export { checkManifestSize, decodeManifest } from './decodeManifest';
export * from './json';
export { MAX_MANIFEST_BYTES, newBudget } from './limits';
export { ManifestError, type Position } from './ManifestError';
export { printYaml } from './printYaml';
export * from './readManifest';
export { readYaml } from './readYaml';
export * from './secrets';
