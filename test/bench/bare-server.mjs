import { createServer } from 'node:http';

// The ceiling for any Node server: it answers /N with N bytes that it already has, and /304 with none.
// Node sends short text fastest as it is, and long text as bytes.
const bodies = new Map();
const server = createServer((request, response) => {
  const size = Number.parseInt(request.url.slice(1), 10);
  if (size === 304) return response.writeHead(304).end();
  if (!bodies.has(size)) bodies.set(size, size < 1024 ? 'x'.repeat(size) : Buffer.alloc(size, 'x'));
  response.writeHead(200, { 'Content-Type': 'application/json', 'Content-Length': size }).end(bodies.get(size));
});
server.listen(0, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
