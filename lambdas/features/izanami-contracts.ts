import { izanamiErrors } from '../../lib/dialects/izanami/errors.ts';

export const reads = { group: 'izanami', errors: izanamiErrors, role: 'read', method: 'GET' } as const;
export const writes = { group: 'izanami', errors: izanamiErrors, role: 'write', headers: ['If-Match'] } as const;
