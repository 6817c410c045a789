import type { VNode } from 'preact';
import type { KeyView } from '../../access/views.ts';
import { When } from '../ui/layout.tsx';

export function Lifetime({
  createdAt,
  expiresAt,
  expired,
}: Pick<KeyView, 'createdAt' | 'expiresAt' | 'expired'>): VNode {
  return (
    <>
      Created <When time={createdAt} /> · {expiresAt ? (expired ? 'expired ' : 'expires ') : 'never expires'}
      {expiresAt && <When time={expiresAt} />}
    </>
  );
}
