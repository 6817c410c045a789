import { unleashErrors } from '../../../lib/dialects/unleash/errors.ts';

/** What the admin API's contracts have in common. */
export const reading = { method: 'GET', group: 'unleash', role: 'read', errors: unleashErrors } as const;
export const writing = { group: 'unleash', role: 'write', headers: ['If-Match'], errors: unleashErrors } as const;
/** A question that comes as a POST and changes nothing. */
export const validating = { ...reading, method: 'POST' } as const;
