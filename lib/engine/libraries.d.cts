export function loadRe2(): typeof import('re2js');
export function loadSemverParse(): typeof import('semver').parse;
export function loadIpaddr(): typeof import('ipaddr.js');
