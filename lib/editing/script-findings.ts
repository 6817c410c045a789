import type { Finding, Subject } from '../finding.ts';
import type { SetContent } from '../model/content.ts';
import { type Flag, type ScriptSource, scriptSourceSchema } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import type { Sandbox } from '../scripts/sandbox.ts';
import { changed } from './integrity.ts';

/** The syntax errors that an edit brings in, and a warning for each global script that can never run. */
export async function scriptFindings(sandbox: Sandbox, before: SetContent, after: SetContent): Promise<Finding[]> {
  const findings: Finding[] = [];
  const checkSyntax = async (subject: Subject, path: string, { type, script }: ScriptSource): Promise<void> => {
    const error = type === 'javascript' && (await sandbox.syntaxError(script));
    if (!error) return;
    const named = `${subject.kind === 'flag' ? 'Flag' : 'Global script'} ${quote(subject.name)}`;
    const message = `${named} has a syntax error on line ${error.line} of its script: ${error.message}`;
    findings.push({ code: 'script_syntax', subject, path, message, refusal: 400 });
  };

  for (const flag of changed(before.flags, after.flags)) {
    const known = sourcesOf(before.flags.get(flag.name));
    for (const source of sourcesOf(flag)) {
      if (!known.some((old) => isSame(old, source)))
        await checkSyntax({ kind: 'flag', name: flag.name }, 'strategies', source);
    }
  }
  for (const { id, source } of changed(before.scripts, after.scripts)) {
    if (isSame(before.scripts.get(id)?.source, source)) continue;
    const subject = { kind: 'script', name: id } as const;
    await checkSyntax(subject, 'source.script', source);
    if (source.type !== 'javascript') {
      findings.push({
        code: 'script_language',
        subject,
        path: 'source.type',
        message: `Global script ${quote(id)} is stored, but ${source.type} cannot run here: flags that use it are off.`,
      });
    }
  }
  return findings;
}

function isSame(a: ScriptSource | undefined, b: ScriptSource): boolean {
  return a?.type === b.type && a.script === b.script;
}

function sourcesOf(flag: Flag | undefined): ScriptSource[] {
  return (flag?.strategies ?? [])
    .filter(({ name }) => name === 'script')
    .flatMap(
      ({ parameters: { type = 'javascript', script } }) => scriptSourceSchema.safeParse({ type, script }).data ?? [],
    );
}
