// CommonJS, because `require` is the one way to load a package late, synchronously, and still have it bundled.
// Most sets use none of these, and should not pay for them at a cold start.
exports.loadRe2 = () => require('re2js');
exports.loadSemverParse = () => require('semver/functions/parse.js');
exports.loadIpaddr = () => require('ipaddr.js');
