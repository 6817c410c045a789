import { readFileSync } from 'node:fs';
import { assetPath } from '../../lib/assets.ts';
import { digestOf, Reply } from '../../lib/http/reply.ts';
import { type Route, route } from '../../lib/http/route.ts';
import { quote, Refusal } from '../../lib/refusal.ts';

/** All are text, because the gateway has no binary media types. */
const MEDIA_TYPES = new Map([
  ['app.js', 'text/javascript; charset=utf-8'],
  ['style.css', 'text/css; charset=utf-8'],
  ['icon.svg', 'image/svg+xml'],
]);

const GUARDS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'Referrer-Policy': 'no-referrer',
  'X-Robots-Tag': 'noindex',
};

const FOR_GOOD = { 'Cache-Control': 'public, max-age=31536000, immutable' };

const files = new Map<string, { text: string; digest: string }>();

function fileNamed(name: string): { text: string; digest: string } {
  let file = files.get(name);
  if (!file) {
    const text = readFileSync(assetPath(`console/${name}`), 'utf8');
    file = { text, digest: digestOf(text) };
    files.set(name, file);
  }
  return file;
}

/** Its links are relative, so it works under any stage or base path. */
function page(folder: string): string {
  const link = (name: string): string => `${folder}${name}?v=${fileNamed(name).digest}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Guidon</title>
<link rel="icon" href="${link('icon.svg')}">
<link rel="stylesheet" href="${link('style.css')}">
<script type="module" src="${link('app.js')}"></script>
</head>
<body><noscript>The Guidon console needs JavaScript.</noscript></body>
</html>
`;
}

const getConsole = route(
  {
    method: 'GET',
    path: '/console',
    operation: 'getConsole',
    summary: 'Open the console',
    group: 'guidon',
    role: 'none',
    produces: 'text/html',
  },
  ({ call }) => {
    const folder = call.event.path.endsWith('/') ? '' : 'console/';
    return new Reply(page(folder), { contentType: 'text/html; charset=utf-8', headers: GUARDS });
  },
);

const getConsoleFile = route(
  {
    method: 'GET',
    path: '/console/{file}',
    operation: 'getConsoleFile',
    summary: "Fetch the console's script, style sheet or icon",
    group: 'guidon',
    role: 'none',
    produces: '*/*',
  },
  ({ call }) => {
    const name = call.param('file');
    const contentType = MEDIA_TYPES.get(name);
    if (!contentType) throw new Refusal(404, 'file_not_found', `The console has no file ${quote(name)}.`);
    const { text, digest } = fileNamed(name);
    // During a deployment an old instance may be asked for the new file. Its answer must not be kept.
    const isAskedFor = call.event.queryStringParameters?.v === digest;
    return new Reply(text, { contentType, digest, headers: { ...GUARDS, ...(isAskedFor && FOR_GOOD) } });
  },
);

export const consoleRoutes: readonly Route[] = [getConsole, getConsoleFile];
