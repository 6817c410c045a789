import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SetView } from '../../access/views.ts';
import type { ShownImpact } from '../../editing/plan-schema.ts';
import type { RolloutHash } from '../../store/catalog.ts';
import { isOvertaken, path, request } from '../api/request.ts';
import { HASH_WORDS } from '../release/hash-words.ts';
import { askAboutImpact, codesOf, NO_IMPACT, notifyDone } from '../release/impact.tsx';
import { go, linkTo } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { notify } from '../state/notices.ts';
import { can, reloadSets, sets } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { Button } from '../ui/button.tsx';
import { ask, confirmThen, FormDialog } from '../ui/dialog.tsx';
import { CheckField, type Choice, choicesOf, SelectField, TextField, TIME_ZONES } from '../ui/fields.tsx';
import { Form } from '../ui/form.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Card, Empty, Mark, Page } from '../ui/layout.tsx';
import { count } from '../ui/wording.ts';
import type { Editing } from '../writing/draft-form.tsx';

/** A `rolloutHash` of null takes the setting away. */
type Settings = Omit<SetView, 'name' | 'rolloutHash'> & { rolloutHash?: RolloutHash | null };

const DEFAULTS: Settings = { public: false, timeZone: 'UTC' };

const HASH_CHOICES: Choice<RolloutHash | ''>[] = [
  ['', 'Automatic'],
  ['unleash', HASH_WORDS.unleash],
  ['canary', HASH_WORDS.canary],
];

export function SetList(): VNode {
  useLoad(reloadSets, []);
  return (
    <Page
      title="Sets"
      about="A set holds the flags of one app in one environment."
      actions={
        can('admin') && (
          <Button tone="primary" icon="plus" onClick={() => ask((close) => <NewSet close={close} />)}>
            New set
          </Button>
        )
      }
    >
      <Items
        of={useCell(sets)}
        empty={<Empty title="Your key covers no set yet" about="An admin can create a set that fits it." />}
      >
        {({ name, public: isPublic, timeZone }) => (
          <Item
            key={name}
            title={
              <>
                <a href={linkTo(['sets', name, 'flags'])}>{name}</a>
                {isPublic && <Mark tone="note">public</Mark>}
              </>
            }
            actions={<small>{timeZone}</small>}
          />
        )}
      </Items>
    </Page>
  );
}

function SettingsFields({ value, change }: Editing<Settings>): VNode {
  return (
    <>
      <SelectField
        label="Time zone"
        hint="For hours of the day, and for dates that have no zone."
        choices={choicesOf(TIME_ZONES)}
        value={value.timeZone}
        onChange={(timeZone) => change({ timeZone })}
      />
      <SelectField
        label="New rollouts"
        hint="How a flag's first slider move or ramp picks its users. Automatic means a Gradual rollout once the set has one or an Unleash server SDK has reported, and a Canary until then. Existing rollouts keep their users."
        choices={HASH_CHOICES}
        value={value.rolloutHash ?? ''}
        onChange={(hash) => change({ rolloutHash: hash || null })}
      />
      <CheckField
        label="Public"
        hint="Anybody can see the set's name and aliases, and ask which flags are on, without a key. Rules stay private."
        value={value.public}
        onChange={(isPublic) => change({ public: isPublic })}
      />
    </>
  );
}

function NewSet({ close }: { close(): void }): VNode {
  const [name, setName] = useState('');
  const [settings, setSettings] = useState(DEFAULTS);
  async function create(): Promise<void> {
    await request('POST', '/set', { body: { channelSet: name, ...settings } });
    await reloadSets();
    go(linkTo(['sets', name, 'flags']));
  }
  return (
    <FormDialog title="New set" action="Create set" onSubmit={create} onClose={close}>
      <TextField
        label="Name"
        hint="Letters, digits, dots, dashes and underscores."
        required
        value={name}
        onChange={setName}
      />
      <SettingsFields value={settings} change={(fields) => setSettings({ ...settings, ...fields })} />
    </FormDialog>
  );
}

export function SetSettings(): VNode {
  const { store, flags } = useSet();
  const { name } = store;
  const stored = useCell(sets).find((set) => set.name === name) ?? DEFAULTS;
  // Only what the user changed is sent, so it cannot undo another admin's change.
  const [changed, setChanged] = useState<Partial<Settings>>();

  async function save(): Promise<void> {
    const url = path`/set/${name}`;
    const { body } = await request<Partial<ShownImpact>>('PATCH', `${url}?dryRun=true`, { body: changed });
    const impact = { ...NO_IMPACT, ...body };
    const question = { title: `Change the time zone of ${name}?`, action: 'Save anyway' };
    if (impact.reach.length > 0 && !(await askAboutImpact(question, impact))) return;
    await request('PATCH', url, { body: changed, told: codesOf(impact) });
    await reloadSets();
    setChanged(undefined);
    notifyDone('Saved the settings.', impact);
  }

  const remove = (): Promise<void> =>
    confirmThen({
      title: `Delete ${name}?`,
      text: `Its ${count(flags.size, 'flag')}, history and aliases go with it, and apps that read it get errors. This cannot be undone.`,
      action: 'Delete set',
      typed: name,
      async run() {
        await request('DELETE', path`/set/${name}`, { revision: store.state.value?.revision }).catch(async (error) => {
          if (!isOvertaken(error)) throw error;
          await store.refresh();
          throw new Error('Somebody changed this set a moment ago. If it should still go, confirm again.');
        });
        go(linkTo(['sets']));
        notify('done', `Deleted ${name}.`);
      },
    });

  return (
    <Page title="Settings" about={`Of the set ${name}.`}>
      <Card title="General">
        <Form action="Save" disabled={!changed} onSubmit={save}>
          <SettingsFields
            value={{ ...stored, ...changed }}
            change={(fields) => setChanged({ ...changed, ...fields })}
          />
        </Form>
      </Card>
      {name !== 'default' && (
        <Card
          title="Delete this set"
          about="With its flags, history and aliases."
          actions={
            <Button tone="danger" onClick={remove}>
              Delete…
            </Button>
          }
        />
      )}
    </Page>
  );
}
