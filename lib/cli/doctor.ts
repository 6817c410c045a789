import { Option } from 'commander';
import type { AdminFlag } from '../dialects/unleash/admin-flag.ts';
import type { Subject } from '../finding.ts';
import { quote } from '../refusal.ts';
import { examples, wholeNumber } from './arguments.ts';
import { storedFlaws } from './doctor-rules.ts';
import { doctorStore } from './doctor-store.ts';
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
  'not-portable': (flag) =>
    !flag.portable && (flag.portableReason ?? 'A stock Unleash SDK cannot run all of its rules.'),
};

const FINDINGS = [...Object.keys(CHECKS), 'mistake', 'unusable'];

interface DoctorOptions {
  only?: string[];
  days: number;
  store?: boolean;
  exitCode?: boolean;
}

interface Found {
  /** Missing where the subject is a segment. */
  flag?: string;
  subject: Subject;
  finding: string;
  code: string;
  path: string;
  detail: string;
}

export function addDoctor(session: Session): void {
  session.program
    .command('doctor')
    .description('find mistakes in rules, and flags that are expired, stale, unused or not portable')
    .addOption(new Option('--only <findings...>', 'look only for these').choices(FINDINGS))
    .option('--days <number>', 'a flag is unused if no SDK has reported it for so long', wholeNumber, 7)
    .addOption(new Option('--store', 'look for damage in the stored data instead').conflicts(['only', 'days']))
    .option('--exit-code', 'exit with 2 if anything is found')
    .addHelpText('after', examples('doctor', 'doctor --only mistake unusable --exit-code', 'doctor --store'))
    .action((options: DoctorOptions) => (options.store ? doctorStore(session, options) : doctor(session, options)));
}

async function doctor(session: Session, { only = FINDINGS, days, exitCode }: DoctorOptions): Promise<void> {
  const flags = await listFlags(session);
  const used = usedFlags(flags, Date.now() - days * DAY_MS);
  if (!used && flags.length > 0 && only.includes('unused')) {
    session.warn(['No usage reports are known for this set, so unused flags cannot be told from used ones.']);
  }
  const inRules = only.includes('mistake') || only.includes('unusable') ? await findInRules(session) : [];
  const inFlags = flags.flatMap((flag) => findInFlag(flag, used?.has(flag.name)));
  const found = [...inFlags, ...inRules].filter(({ finding }) => only.includes(finding));

  const rows = found.map(({ flag, subject, finding, path, detail }) => [
    flag ?? `segment ${quote(subject.name)}`,
    finding,
    path ? `${path}: ${detail}` : detail,
  ]);
  const healthy = `Nothing was found in ${counted(flags.length, 'flag')}.`;
  session.show(found, () => table(['FLAG', 'FINDING', 'DETAIL'], rows, healthy));
  session.answerNoIf(exitCode && found.length > 0);
}

function findInFlag(flag: AdminFlag, isUsed: boolean | undefined): Found[] {
  const subject = { kind: 'flag', name: flag.name } as const;
  return Object.entries(CHECKS).flatMap(([finding, check]) => {
    const detail = check(flag, isUsed);
    return detail ? { flag: flag.name, subject, finding, code: finding.replace('-', '_'), path: '', detail } : [];
  });
}

async function findInRules(session: Session): Promise<Found[]> {
  return (await storedFlaws(session)).map(({ subject, isMistake, code, path, message }) => ({
    ...(subject.kind === 'flag' && { flag: subject.name }),
    subject,
    finding: isMistake ? 'mistake' : 'unusable',
    code,
    path,
    detail: message,
  }));
}

/** SDKs do not report a parent that they look at for its dependent's sake, so it counts as used with it. */
function usedFlags(flags: readonly AdminFlag[], since: number): Set<string> | undefined {
  if (!flags.some(({ lastSeenAt }) => lastSeenAt)) return undefined;
  const seen = flags.filter(({ lastSeenAt }) => lastSeenAt && Date.parse(lastSeenAt) >= since);
  return new Set(seen.flatMap(({ name, dependencies }) => [name, ...dependencies.map(({ feature }) => feature)]));
}
