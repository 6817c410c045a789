import type { Locator } from 'playwright-core';
import { field, useChromium } from './chromium.ts';

export const CODE = 'function enabled(context, enabled) { enabled(); }';

/** Gives a way to open a new set that has the flags `f` and `parent`, a segment and a global script. */
export function useEditing(guidon) {
  const { open } = useChromium(guidon);
  return async function edit(fields = {}, view = 'flags/f', others = []) {
    const set = await guidon.newSet({ flags: [{ name: 'f', ...fields }, { name: 'parent' }, ...others] });
    await set.post('/api/admin/segments', { name: 'staff', constraints: [] });
    await set.post('/api/scripts', { id: 'shared', source: CODE });
    const page = await open(`sets/${set.name}/${view}`);
    const content = async () => (await set.stored()).content;
    const group = (name: string) => page.getByRole('group', { name, exact: true });
    const stored = async () => (await content()).flags.get('f');
    /** As the API shows them, with one for each step of a ramp. */
    const strategies = async () => (await set.get('/api/admin/features/f')).body.strategies;
    return { set, page, group, content, stored, strategies };
  };
}

/** By label: text is typed, a list is entered, a boolean is ticked, and `{value}` is chosen. */
export async function fill(scope, entries) {
  for (const [label, value] of Object.entries(entries)) {
    const control = typeof value === 'boolean' ? scope.getByRole('checkbox', { name: label }) : field(scope, label);
    if (typeof value === 'boolean') await control.setChecked(value);
    else if (typeof value === 'string') await control.fill(value);
    else if (Array.isArray(value)) await addEntries(control, ...value);
    else await control.selectOption(value);
  }
}

async function addEntries(input: Locator, ...entries: string[]) {
  for (const entry of entries) {
    await input.fill(entry);
    await input.press('Enter');
  }
}
