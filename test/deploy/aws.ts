/** Clients get these, so that none looks for credentials. */
export const aws = {
  region: 'eu-west-1',
  credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
};

/** The stack outputs of one construct. */
export function outputsOf(construct: string, table = 'table') {
  return {
    [`${construct}ApiUrl`]: 'https://full.example.com/prod',
    [`${construct}PublicApiUrl`]: 'https://public.example.com/prod',
    [`${construct}PublicApiId`]: `id-of-${construct}`,
    [`${construct}TableName`]: table,
  };
}
