import { expect, test } from 'vitest';
import { hostAndPort, parseScriptHosts } from '../../lib/scripts/hosts.ts';

test.each([undefined, '', ' , '])('the setting %j lists no host', (text) => {
  expect(parseScriptHosts(text)).toEqual([]);
});

test('entries are spelled as URLs spell them, once each', () => {
  expect(parseScriptHosts('API.example:443, a.example:80,[0:0::1]:8080,bücher.example:1,api.example:443')).toEqual([
    'api.example:443',
    'a.example:80',
    '[::1]:8080',
    'xn--bcher-kva.example:1',
  ]);
});

test('a URL without a port has that of its scheme', () => {
  expect(hostAndPort(new URL('https://a.example/'))).toBe('a.example:443');
  expect(hostAndPort(new URL('http://a.example/'))).toBe('a.example:80');
});

test.each([
  'a.example',
  'https://a.example:443',
  '*.example:443',
  'a:0',
  'a:65536',
  'u@a:80',
  'a:80/x',
  ':80',
  '::1:80',
])('the entry %s is refused by name', (entry) => {
  expect(() => parseScriptHosts(`ok.example:443,${entry}`)).toThrow(`"${entry}" is not host:port`);
});
