import { useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '../../refusal.ts';

export interface Load<T> {
  value?: T;
  error?: string;
  /** A newer answer is on its way. Until it comes, `value` is the last one. */
  pending: boolean;
  reload(): void;
}

/** Loads again whenever one of `inputs` changes, and ignores an answer that a later request has overtaken. */
export function useLoad<T>(load: () => Promise<T>, inputs: unknown[]): Load<T> {
  const [round, setRound] = useState(0);
  const question = useMemo(() => ({ load }), [round, ...inputs]);
  const [answer, setAnswer] = useState<{ value?: T; error?: string; to?: object }>({});

  useEffect(() => {
    let isWanted = true;
    question.load().then(
      (value) => isWanted && setAnswer({ value, to: question }),
      (error) => isWanted && setAnswer({ error: messageOf(error), to: question }),
    );
    return () => {
      isWanted = false;
    };
  }, [question]);

  const pending = answer.to !== question;
  const error = pending ? undefined : answer.error;
  return { value: answer.value, error, pending, reload: () => setRound((last) => last + 1) };
}
