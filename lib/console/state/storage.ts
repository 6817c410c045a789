/** Browsers can refuse storage. The console then works all the same, and forgets on a reload. */
export function remembered(name: string): string | undefined {
  try {
    return sessionStorage.getItem(slot(name)) ?? localStorage.getItem(slot(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, value: string | undefined, scope: 'tab' | 'device' = 'device'): void {
  try {
    sessionStorage.removeItem(slot(name));
    localStorage.removeItem(slot(name));
    if (value !== undefined) (scope === 'tab' ? sessionStorage : localStorage).setItem(slot(name), value);
  } catch {
    // See above.
  }
}

/** Two deployments can share an origin under different base paths. */
function slot(name: string): string {
  return `guidon:${new URL('..', import.meta.url).pathname}:${name}`;
}
