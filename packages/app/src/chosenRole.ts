// In the tab's own storage, so that two tabs can be two users.
const KEY = 'periscope-demo-role';

export const chosenRole = {
  get: (): string | null => sessionStorage.getItem(KEY),
  set: (role: string): void => sessionStorage.setItem(KEY, role),
  clear: (): void => sessionStorage.removeItem(KEY),
};
