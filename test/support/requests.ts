/** The real `fetch`, with a note of each answer's status. */
export function watchedFetch() {
  const statuses: number[] = [];
  const watched: typeof fetch = async (...request) => {
    const response = await fetch(...request);
    statuses.push(response.status);
    return response;
  };
  return { fetch: watched, statuses };
}

/** A flag that is on wherever a field of the context has one of these values. */
export const flagFor = (name: string, contextName: string, ...values: string[]) => ({
  name,
  enabled: true,
  strategies: [{ name: 'default', constraints: [{ contextName, operator: 'IN', values }] }],
});
