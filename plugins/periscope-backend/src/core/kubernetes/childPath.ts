/** A field's path, such as `metadata.labels["app.kubernetes.io/name"]`. */
export function childPath(path: string, key: string): string {
  if (!/^[\w-]+$/.test(key)) {
    return `${path}[${JSON.stringify(key)}]`;
  }
  return path ? `${path}.${key}` : key;
}
