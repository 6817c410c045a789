import { appendFileSync, readFileSync } from 'node:fs';
import { scratchFolder } from './scratch.ts';
import { serveProcess } from './serve-process.ts';

const KEY = 'a-key-for-the-memory-tests';
/** A file that gets a line for each request: the server's processor time, the status, and what was asked. Linux only. */
const FIGURES = process.env.GUIDON_FIGURES;

/** Of the main thread, which leaves out the garbage collector's helpers. */
function processorMs(pid: number) {
  return Number(readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;
}

/** Runs `guidon serve` with a heap of 256 MB. Gives a client for each set, whose failures start with `label`. */
export async function serveWithSmallHeap() {
  const env = { GUIDON_ADMIN_KEY: KEY, NODE_OPTIONS: '--max-old-space-size=256' };
  const { url, pid, output } = await serveProcess(['--data', scratchFolder(), '--no-demo'], env);

  return (name = 'default', label = '') => {
    async function request(method: string, path: string, { body, headers }: { body?: unknown; headers?: object } = {}) {
      const asked = `${label} ${method} ${path.slice(0, 80)}`.trim();
      const start = FIGURES && processorMs(pid);
      const response = await fetch(url + path, {
        method,
        headers: { authorization: KEY, 'x-feature-set': name, ...headers },
        body: typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
      }).catch((cause) => {
        throw new Error(`${asked} got no answer. The server said: ${output().slice(-2000)}`, { cause });
      });
      const { status } = response;
      const text = await response.text();
      if (FIGURES) appendFileSync(FIGURES, `${Math.round(processorMs(pid) - start)} ms\t${status}\t${asked}\n`);
      return {
        status,
        text,
        get body() {
          return JSON.parse(text);
        },
      };
    }
    const withBody = (method: string) => (path: string, body?: unknown) => request(method, path, { body });
    return { name, request, post: withBody('POST'), put: withBody('PUT') };
  };
}
