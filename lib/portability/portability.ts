import type { SetContent } from '../model/content.ts';
import type { Flag } from '../model/schemas.ts';
import { ownGaps } from './own-rules.ts';
import { sdkDependencies } from './sdk-dependencies.ts';

/** Why some of Unleash's server SDKs do not give our engine's verdict and variant for a flag. Nothing if all do. */
export function portableReason(flag: Flag, content: SetContent): string | undefined {
  return (ownGaps(flag, content)[0] ?? sdkDependencies(flag, content).gaps[0])?.reason;
}

export function isPortable(flag: Flag, content: SetContent): boolean {
  return portableReason(flag, content) === undefined;
}
