import { connect } from 'node:net';

const CONNECTIONS = 16;
/** Every answer's status is checked as it comes. One body in so many is kept, and checked after the clock stops. */
const KEEP_ONE_IN = 100;

export interface Load {
  url: string;
  /** The path of the request with this number, which is new each time. */
  path(request: number): string;
  headers: Record<string, string>;
  status: number;
  /** Throws if the body is the wrong one for that request. */
  check(body: string, request: number): void;
}

let requests = 0;

/** Requests a second, over keep-alive connections. It uses bare sockets, as `fetch` is slower than the servers. */
export async function throughput(load: Load, seconds: number) {
  const { hostname, port, host } = new URL(load.url);
  if (!/^(127\.\d+\.\d+\.\d+|localhost)$/.test(hostname))
    throw new Error(`Load goes to loopback only, not ${hostname}.`);
  const headers = Object.entries({ host, ...load.headers }).map(([name, value]) => `${name}: ${value}\r\n`);
  const afterPath = ` HTTP/1.1\r\n${headers.join('')}\r\n`;
  const kept: { request: number; chunks: Buffer[] }[] = [];
  const start = performance.now();
  let answered = 0;

  const connection = () =>
    new Promise<void>((resolve, reject) => {
      let request: number;
      let missing: number | undefined;
      let chunks: Buffer[] | undefined;
      const buffer = Buffer.alloc(1 << 20);

      function send() {
        request = requests++;
        missing = undefined;
        chunks = request % KEEP_ONE_IN === 0 ? [] : undefined;
        socket.write(`GET ${load.path(request)}${afterPath}`);
      }

      function receive(length: number) {
        let bodyStart = 0;
        if (missing === undefined) {
          bodyStart = buffer.indexOf('\r\n\r\n') + 4;
          const head = buffer.toString('latin1', 0, bodyStart);
          const declared = /content-length: (\d+)/i.exec(head)?.[1] ?? (load.status === 304 ? 0 : undefined);
          if (!head.startsWith(`HTTP/1.1 ${load.status}`) || declared === undefined) {
            return socket.destroy(new Error(`${load.url}${load.path(request)} answered ${head}`));
          }
          missing = Number(declared);
        }
        chunks?.push(Buffer.from(buffer.subarray(bodyStart, length)));
        missing -= length - bodyStart;
        if (missing > 0) return;
        answered += 1;
        if (chunks) kept.push({ request, chunks });
        if (performance.now() - start < seconds * 1000) send();
        else socket.end();
      }

      const socket = connect({ host: hostname, port, noDelay: true, onread: { buffer, callback: receive } }, send);
      socket.setTimeout(10_000, () => socket.destroy(new Error(`${load.url} stopped answering`)));
      socket.on('error', reject).on('close', () => resolve());
    });

  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  const perSecond = answered / ((performance.now() - start) / 1000);
  for (const { request, chunks } of kept) load.check(Buffer.concat(chunks).toString(), request);
  return perSecond;
}
