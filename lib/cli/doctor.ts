import { Option } from 'commander';
import type { AdminFlag } from '../dialects/unleash/admin-flag.ts';
import { examples, wholeNumber } from './arguments.ts';
import { listFlags } from './flags.ts';
import type { Session } from './session.ts';
import { counted, table } from './terminal.ts';

const DAY_MS = 86_400_000;

/** Each says what is wrong with a flag, if anything. `isUsed` is missing where usage is not known. */
const CHECKS: Record<string, (flag: AdminFlag, isUsed?: boolean) => string | false> = {
  expired: (flag) => flag.expired && `It was due for removal at ${flag.expiresAt}.`,
  stale: (flag) => flag.stale && 'It is marked as stale.',
  unused: ({ lastSeenAt }, isUsed) =>
    isUsed === false && (lastSeenAt ? `An SDK last reported it at ${lastSeenAt}.` : 'No SDK has reported it.'),
  'not-portable': (flag) => !flag.portable && 'A stock Unleash SDK cannot run all of its rules.',
};

interface DoctorOptions {
  only?: string[];
  days: number;
  exitCode?: boolean;
}

export function addDoctor(session: Session): void {
  session.program
    .command('doctor')
    .description('find flags that are expired, stale, unused or not portable')
    .addOption(new Option('--only <findings...>', 'look only for these').choices(Object.keys(CHECKS)))
    .option('--days <number>', 'a flag is unused if no SDK has reported it for so long', wholeNumber, 7)
    .option('--exit-code', 'exit with 2 if anything is found')
    .addHelpText('after', examples('doctor', 'doctor --only expired stale --exit-code'))
    .action(async ({ only = Object.keys(CHECKS), days, exitCode }: DoctorOptions) => {
      const flags = await listFlags(session);
      const used = usedFlags(flags, Date.now() - days * DAY_MS);
      if (!used && flags.length > 0 && only.includes('unused')) {
        session.warn(['No usage reports are known for this set, so unused flags cannot be told from used ones.']);
      }
      const checks = Object.entries(CHECKS).filter(([finding]) => only.includes(finding));
      const findings = flags.flatMap((flag) =>
        checks.flatMap(([finding, check]) => {
          const detail = check(flag, used?.has(flag.name));
          return detail ? { flag: flag.name, finding, detail } : [];
        }),
      );
      const rows = findings.map(({ flag, finding, detail }) => [flag, finding, detail]);
      const healthy = `Nothing was found in ${counted(flags.length, 'flag')}.`;
      session.show(findings, () => table(['FLAG', 'FINDING', 'DETAIL'], rows, healthy));
      session.answerNoIf(exitCode && findings.length > 0);
    });
}

/** SDKs do not report a parent that they look at for its dependent's sake, so it counts as used with it. */
function usedFlags(flags: readonly AdminFlag[], since: number): Set<string> | undefined {
  if (!flags.some(({ lastSeenAt }) => lastSeenAt)) return undefined;
  const seen = flags.filter(({ lastSeenAt }) => lastSeenAt && Date.parse(lastSeenAt) >= since);
  return new Set(seen.flatMap(({ name, dependencies }) => [name, ...dependencies.map(({ feature }) => feature)]));
}
