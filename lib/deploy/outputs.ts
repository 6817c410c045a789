/** The stage of both REST APIs. */
export const STAGE = 'prod';

/** How the keys of a deployment's stack outputs end. They start with the id of its construct. */
export const OUTPUTS = {
  url: 'ApiUrl',
  publicUrl: 'PublicApiUrl',
  publicApiId: 'PublicApiId',
  table: 'TableName',
  domainTarget: 'DomainTarget',
} as const;

export interface Deployment {
  stack: string;
  /** Tells apart several deployments in one stack. */
  construct: string;
  /** Of the full API, with no closing slash: what `GUIDON_URL` takes. */
  url: string;
  publicUrl: string;
  publicApiId: string;
  table: string;
  /** The host that a custom domain's DNS record must point to. */
  domainTarget?: string;
}

/** The deployments that a stack's outputs describe. */
export function deploymentsIn(stack: string, outputs: Readonly<Record<string, string | undefined>>): Deployment[] {
  return Object.entries(outputs).flatMap(([key, publicApiId]) => {
    if (!key.endsWith(OUTPUTS.publicApiId)) return [];
    const construct = key.slice(0, -OUTPUTS.publicApiId.length);
    const url = outputs[construct + OUTPUTS.url];
    const publicUrl = outputs[construct + OUTPUTS.publicUrl];
    const table = outputs[construct + OUTPUTS.table];
    const domainTarget = outputs[construct + OUTPUTS.domainTarget];
    if (!url || !publicUrl || !publicApiId || !table) return [];
    return [{ stack, construct, url, publicUrl, publicApiId, table, domainTarget }];
  });
}
