/** The browser reads a download's URL some time after the click. */
const URL_LIFETIME_MS = 60_000;

export function saveFile(file: Blob, fileName: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = fileName;
  link.click();
  window.setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
}
