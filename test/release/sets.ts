import { changeText, differenceLines } from '../../lib/history/wording.ts';
import { toDocument } from '../../lib/model/document.ts';

export const among = (...values: string[]) => [{ contextName: 'userId', operator: 'IN', values }];
export const segment = (id: number, name: string, ...users: string[]) => ({ id, name, constraints: among(...users) });
export const script = (id: string, text: string) => ({ id, source: { type: 'javascript', script: text } });
export const canary = (percentage: number) => ({ name: 'canary', parameters: { percentage } });
export const on = (name: string, ...strategies: object[]) => ({ name, enabled: true, strategies });
export const forSegment = (name: string, ...segments: number[]) => on(name, { name: 'default', segments });
export const byScript = (name: string, ref: string) => on(name, { name: 'globalScript', parameters: { ref } });

/** Applies part of a document, and fails the test if that is refused. */
export async function put(set, document: object, query = '') {
  const answer = await set.post(`/api/admin/apply${query}`, { guidon: 1, ...document });
  if (answer.status !== 200) throw new Error(answer.text);
  return answer.body;
}

export const exported = async (set) => toDocument((await set.stored()).content);
export const storedFlag = async (set, name: string) => (await set.stored()).content.flags.get(name);

export async function featuresOf(set, userId: string, at?: string) {
  const { body } = await set.post(`/set/${set.name}/evaluate`, { context: { userId }, at });
  return body.features.map(({ name }) => name);
}

/** A plan or a history entry as a person reads it. */
export const linesOf = ({ changes }) => changes.flatMap((change) => [changeText(change), ...differenceLines(change)]);
