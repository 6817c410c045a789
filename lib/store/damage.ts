export const DAMAGE_KINDS = ['missing', 'unreadable', 'later_format'] as const;

interface Place {
  pk: string;
  sk: string;
}

/** An item is missing, unreadable, or too new for this release. Trying again will not help. */
export class DamagedItem extends Error {
  override readonly name = 'DamagedItem';
  readonly pk: string;
  readonly sk: string;

  constructor(
    readonly kind: (typeof DAMAGE_KINDS)[number],
    { pk, sk }: Place,
    /** Ends a sentence that begins with the item. It holds nothing that users wrote. */
    readonly problem: string,
    options?: ErrorOptions,
  ) {
    super(`The item ${pk} ${sk} ${problem}.`, options);
    this.pk = pk;
    this.sk = sk;
  }
}

/** What to do about a damaged commit. */
export function remedyFor({ kind, pk, sk }: DamagedItem): string {
  if (kind === 'later_format') return 'A later release of Guidon wrote it. Deploy that release again.';
  return `Copy the item ${pk} ${sk}, with any parts, from a backup of the table, or go back to the backup.`;
}

/** Hears of trouble that a request may get past: a failed refresh, or a checkpoint that is not written or not read. */
export type ReportTrouble = (message: string, facts: { log: string; error: unknown }) => void;
