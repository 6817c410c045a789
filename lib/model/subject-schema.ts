import * as z from 'zod';
import { SUBJECT_KINDS } from '../finding.ts';

/** What a refusal or a warning is about, as answers show it. */
export const subjectSchema = z.object({ kind: z.enum(SUBJECT_KINDS), name: z.string() });
