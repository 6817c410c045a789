import type { VNode } from 'preact';
import type { Flag, RequestToggle } from '../../model/schemas.ts';
import { CheckField, choicesOf, NumberField, SelectField } from '../ui/fields.tsx';
import { Card } from '../ui/layout.tsx';
import type { Editing } from '../writing/draft-form.tsx';

const VALUE_TYPES = choicesOf(['boolean', 'string', 'number', 'object'] as const);

/** The settings that only some kinds of client read. */
export function Clients({ value: flag, change }: Editing<Flag>): VNode {
  const toggle = flag.requestToggle;
  return (
    <Card title="For developers">
      <SelectField
        label="OpenFeature value"
        hint="Anything but a boolean comes from the variant's payload."
        choices={VALUE_TYPES}
        value={flag.valueType ?? 'boolean'}
        onChange={(type) => change({ valueType: type === 'boolean' ? undefined : type })}
      />
      <CheckField
        label="Impression data"
        hint="Unleash's SDKs emit an event for each check."
        value={flag.impressionData}
        onChange={(impressionData) => change({ impressionData })}
      />
      <CheckField
        label="Request toggle"
        hint="It is listed in the X-Knora-Feature-Toggles header."
        value={toggle !== undefined}
        onChange={(on) =>
          change({ requestToggle: on ? { versions: 1, defaultVersion: 1, overridable: false } : undefined })
        }
      />
      {toggle && (
        <ToggleFields value={toggle} change={(fields) => change({ requestToggle: { ...toggle, ...fields } })} />
      )}
    </Card>
  );
}

function ToggleFields({ value: { versions, defaultVersion, overridable }, change }: Editing<RequestToggle>): VNode {
  return (
    <div class="row">
      <div class="fields">
        <NumberField label="Versions" min={1} value={versions} onChange={(versions) => change({ versions })} />
        <NumberField
          label="Default version"
          min={1}
          max={versions}
          value={defaultVersion}
          onChange={(defaultVersion) => change({ defaultVersion })}
        />
        <CheckField
          label="Overridable"
          hint="Any caller can turn it on or off for their own request, even while the flag is off."
          value={overridable}
          onChange={(overridable) => change({ overridable })}
        />
      </div>
    </div>
  );
}
