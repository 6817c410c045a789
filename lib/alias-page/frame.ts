import { hash } from 'node:crypto';
import { Html, html } from './html.ts';
import { STYLE } from './style.ts';

const POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${hash('sha256', STYLE, 'base64')}'`,
  'img-src data:',
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
];

/** The link is its own secret, so it must reach neither a search engine nor another site. */
export const PAGE_HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'Referrer-Policy': 'no-referrer',
  'X-Robots-Tag': 'noindex, nofollow',
};

const PENNANT = 'M8 4h22l-7 8 7 8H8z';
const POLE = 'M3 2h3v29H3z';
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path fill="#d4452f" d="${PENNANT}${POLE}"/></svg>`;

export const MARK = html`<svg class="mark" viewBox="0 0 32 32" aria-hidden="true"><path d="${PENNANT}"/><path class="pole" d="${POLE}"/></svg>`;

export function framed(title: string, body: Html): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex, nofollow">
<meta name="referrer" content="no-referrer">
<title>${title}</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style>${new Html(STYLE)}</style>
</head>
<body>${body}</body>
</html>
`.markup;
}
