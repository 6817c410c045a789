import { once } from 'node:events';
import type { Server } from 'node:http';

export interface Listening {
  url: string;
  close(): Promise<void>;
}

/** Port 0 takes any free one. Closing lets requests under way finish, for a moment. */
export async function listen(server: Server, port: number, host: string): Promise<Listening> {
  await once(server.listen(port, host), 'listening');
  const address = server.address();
  const boundPort = typeof address === 'object' ? address?.port : port;
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${boundPort}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      const impatience = setTimeout(() => server.closeAllConnections(), 1000);
      await closed;
      clearTimeout(impatience);
    },
  };
}
