import { type Answer, isFeatureList, within } from './lookup.ts';

/** A browser's `localStorage` fits, and so does React Native's `AsyncStorage`. */
export interface AnswerStorage {
  getItem(key: string): string | null | Promise<string | null>;
  setItem(key: string, value: string): unknown;
}

/** The latest answer for one set, kept with its question so that it can serve no other. Failures here cost only it. */
interface SavedAnswer {
  load(question: string): Promise<Answer | undefined>;
  save(question: string, answer?: Answer): Promise<void>;
}

export function savedAnswer(storage: AnswerStorage, key: string, timeoutMs: number): SavedAnswer {
  const attempt = <T>(work: () => Promise<T>): Promise<T | undefined> => within(timeoutMs, work).catch(() => undefined);
  return {
    load: (question) =>
      attempt(async () => {
        const [asked, answer] = JSON.parse((await storage.getItem(key)) ?? '[]');
        return asked === question && isFeatureList(answer.features) ? answer : undefined;
      }),
    save: (question, answer) =>
      attempt(async () => {
        await storage.setItem(key, JSON.stringify(answer ? [question, answer] : []));
      }),
  };
}
