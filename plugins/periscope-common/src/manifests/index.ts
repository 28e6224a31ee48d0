export { withoutServerFields } from './checkObject';
export { checkManifestSize, decodeManifest } from './decodeManifest';
export * from './json';
export { MAX_MANIFEST_BYTES } from './limits';
export { ManifestError, type Position } from './ManifestError';
export { printYaml } from './printYaml';
export * from './readManifest';
export * from './secrets';
