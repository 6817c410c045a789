import { text } from 'node:stream/consumers';
import { Sandbox } from '../../lib/scripts/sandbox.ts';

// Runs the rounds given on stdin, each script of a round as a request of its own and all at once.
// It never closes the sandbox: the process must end by itself.
const { hosts, context, rounds } = JSON.parse(await text(process.stdin));
const sandbox = new Sandbox({ hosts, limits: { totalMs: 50_000, requestMs: 50_000 } });
const outcomes = [];
for (const round of rounds) outcomes.push(await Promise.all(round.map((each) => sandbox.forRequest(1)(each, context))));
console.log(JSON.stringify({ outcomes, peakMb: process.resourceUsage().maxRSS / 1024 }));
