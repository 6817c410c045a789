import * as z from 'zod';
import { instantSchema } from '../model/schemas.ts';
import { ROLES } from './roles.ts';

export const secretSchema = z.string().regex(/^[\x21-\x7e]{1,512}$/, 'must be 1 to 512 visible ASCII characters');

export const newKeySchema = z.strictObject({
  name: z.string().regex(/^[A-Za-z0-9][\w.@:+-]{0,99}$/, 'must be 1 to 100 letters, digits or . _ - @ : +'),
  role: z.enum(ROLES),
  sets: z
    .array(z.string().regex(/^[\w.*-]{1,100}$/, 'must be the name of a set, in which * matches anything'))
    .min(1)
    .max(100)
    .default(['*']),
  secret: secretSchema.optional(),
  expiresAt: instantSchema.optional(),
});

export type NewKey = z.output<typeof newKeySchema>;
