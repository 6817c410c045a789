import { setWithCommand } from '../cli/command.ts';

export const APPLY = '/api/admin/apply';
export const IMPORT = '/api/admin/state/import';

const upload =
  (route: string) =>
  async (set, text: string, strict = false) => {
    const { status, body } = await set.post(`${route}?strict=${strict}`, text);
    return { ...body, refused: status >= 400 };
  };

const command =
  (name: string) =>
  async (set, input: string, strict = false) => {
    const { code, json, stderr } = await set.cli(`${name} - --json${strict ? ' --strict' : ''}`, { input });
    return { ...json, refused: code !== 0, message: stderr.replace('Standard input, line', 'Line') };
  };

/** The four ways in which a file gets into a set. Each gives the answer, and whether the file was `refused`. */
export const WAYS = {
  'the apply route': upload(APPLY),
  'the import route': upload(IMPORT),
  'guidon apply': command('apply'),
  'guidon import': command('import'),
};

export const EVERY_WAY = Object.entries(WAYS);
export const EVERY_IMPORT = EVERY_WAY.filter(([name]) => name.includes('import'));

/** A new set with the command, which holds this part of a document. */
export async function setWith(guidon, document: object = {}) {
  const set = await setWithCommand(guidon);
  const { status, text } = await set.post(IMPORT, { guidon: 1, ...document });
  if (status !== 202) throw new Error(text);
  return set;
}

export const codesOf = ({ findings }) => findings.map(({ code }) => code);
