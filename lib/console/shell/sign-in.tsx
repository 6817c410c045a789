import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { signIn } from '../state/session.ts';
import { CheckField, Field } from '../ui/fields.tsx';
import { Form } from '../ui/form.tsx';
import { Pennant } from '../ui/icon.tsx';

export function SignIn(): VNode {
  const [key, setKey] = useState('');
  const [stays, setStays] = useState(false);
  useEffect(() => {
    document.title = 'Sign in · Guidon';
    document.querySelector('input')?.focus();
  }, []);
  return (
    <main class="sign-in">
      <div class="card stack">
        <h1 class="brand">
          <Pennant />
          Guidon
        </h1>
        <p class="muted">Sign in to see and steer your feature flags.</p>
        <Form action="Sign in" onSubmit={() => signIn(key.trim(), stays ? 'device' : 'tab')}>
          <Field label="Key" hint="An admin can make you one. The first is printed when Guidon is set up." text="">
            {(wiring) => (
              <input
                {...wiring}
                type="password"
                autocomplete="current-password"
                required
                value={key}
                onInput={(event) => setKey(event.currentTarget.value)}
              />
            )}
          </Field>
          <CheckField label="Stay signed in on this device" value={stays} onChange={setStays} />
        </Form>
      </div>
    </main>
  );
}
