import type { VNode } from 'preact';
import type { Dependency, Flag } from '../../model/schemas.ts';
import { FlagNameField } from '../flags/flag-name-field.tsx';
import { SelectField } from '../ui/fields.tsx';
import { Card } from '../ui/layout.tsx';
import { ListField } from '../ui/list-field.tsx';
import { Rows } from '../ui/rows.tsx';
import type { Editing } from '../writing/draft-form.tsx';

export const ON_OR_OFF = [
  ['on', 'On'],
  ['off', 'Off'],
] as const;

export function Dependencies({ value, change }: Editing<Flag>): VNode {
  return (
    <Card title="Dependencies" about="The flag is on only while all of these hold for the same user.">
      <Rows<Dependency>
        noun="dependency"
        path="dependencies"
        items={value.dependencies}
        onChange={(dependencies) => change({ dependencies })}
        blank={() => ({ feature: '' })}
      >
        {({ feature, enabled = true, variants = [] }, changeOne) => (
          <>
            <FlagNameField
              label="Parent flag"
              required
              value={feature}
              onChange={(feature) => changeOne({ feature })}
            />
            <SelectField
              label="Must be"
              choices={ON_OR_OFF}
              value={enabled ? 'on' : 'off'}
              onChange={(word) => changeOne({ enabled: word === 'on' ? undefined : false })}
            />
            {(enabled || variants.length > 0) && (
              <ListField
                label="With a variant among"
                value={variants}
                onChange={(list) => changeOne({ variants: list.length > 0 ? list : undefined })}
              />
            )}
          </>
        )}
      </Rows>
    </Card>
  );
}
