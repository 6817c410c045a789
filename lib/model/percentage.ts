import * as z from 'zod';

const WHOLE = 'must be a whole number from 0 to 100';

export const percentageSchema = z.int(WHOLE).min(0, WHOLE).max(100, WHOLE);
