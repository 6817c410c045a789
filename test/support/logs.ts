import { onTestFinished, vi } from 'vitest';

/** The warnings that an instance logs during this test. */
export function watchWarnings({ services }) {
  const warn = vi.spyOn(services.logger, 'warn');
  onTestFinished(() => warn.mockRestore());
  return (message: string) => warn.mock.calls.filter(([said]) => said === message).map(([, fields]) => fields);
}
