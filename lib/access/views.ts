import * as z from 'zod';
import { isExpired, type SetContent } from '../model/content.ts';
import { type AliasRecord, type KeyRecord, ROLLOUT_HASHES } from '../store/catalog.ts';
import { livePins } from './pins.ts';
import { ROLES } from './roles.ts';

const lifetime = { createdAt: z.string(), expiresAt: z.string().optional(), expired: z.boolean() };

export const keyViewSchema = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  sets: z.array(z.string()),
  ...lifetime,
});

export const aliasViewSchema = z.object({
  alias_id: z.string(),
  url: z.string(),
  overrides: z.record(z.string(), z.boolean()),
  ...lifetime,
});

export const setViewSchema = z.object({
  name: z.string(),
  public: z.boolean(),
  timeZone: z.string(),
  rolloutHash: z.enum(ROLLOUT_HASHES).optional(),
});

export type KeyView = z.output<typeof keyViewSchema>;
export type AliasView = z.output<typeof aliasViewSchema>;
export type SetView = z.output<typeof setViewSchema>;

/** Without its hash, from which a weak secret could be guessed. */
export function keyView(key: KeyRecord, now: number): KeyView {
  const { name, role, sets, createdAt, expiresAt } = key;
  return { name, role, sets, createdAt, expiresAt, expired: isExpired(key, now) };
}

export function aliasUrl(baseUrl: string, name: string): string {
  return `${baseUrl}/alias/${name}`;
}

export function aliasView(alias: AliasRecord, content: SetContent, baseUrl: string, now: number): AliasView {
  const { name, createdAt, expiresAt } = alias;
  return {
    alias_id: name,
    url: aliasUrl(baseUrl, name),
    overrides: Object.fromEntries(livePins(alias, content)),
    createdAt,
    expiresAt,
    expired: isExpired(alias, now),
  };
}
