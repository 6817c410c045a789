import { createClient, type Flags } from 'guidon/client';
import { withToggles } from 'guidon/client/toggles';
import { guidonStrategies } from 'guidon/client/unleash';

const [url, set] = process.argv.slice(2);
const flags: Flags = await createClient({ url, set }).flags({ userId: 'me' });
console.log(flags.isOn('threaded_comments'), flags.isOn('new_admin_ui'), typeof withToggles, typeof guidonStrategies);

// @ts-expect-error: this compiles only if the types are missing.
flags.isOn(7);
