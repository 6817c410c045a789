import { execFile } from 'node:child_process';
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);
const sources = (language: string) => join(import.meta.dirname, language);
const installed = (language: string) => join(import.meta.dirname, '../../node_modules/.cache/interop', language);

/** For each language: how to install its pinned SDK from its usual registry, and the command that then asks it. */
const LANGUAGES = {
  python: {
    install: (to) => [
      ['python3', '-m', 'venv', to],
      [join(to, 'bin/pip'), 'install', '-q', '--disable-pip-version-check', '--no-deps', '-r', 'requirements.txt'],
    ],
    command: (from) => [join(from, 'bin/python'), join(sources('python'), 'ask.py')],
  },
  go: {
    install: (to) => [['go', 'build', '-buildvcs=false', '-o', join(to, 'ask'), '.']],
    command: (from) => [join(from, 'ask')],
  },
  java: {
    install: (to) => [
      ['mvn', '-B', '-q', 'dependency:copy-dependencies', `-DoutputDirectory=${to}`],
      ['javac', '-cp', join(to, '*'), '-d', to, 'Ask.java'],
    ],
    command: (from) => ['java', '-cp', [from, join(from, '*')].join(delimiter), 'Ask'],
  },
};

export const commandFor = (language: string): string[] => LANGUAGES[language].command(installed(language));

/** Installs an SDK unless it is there for the same sources. */
async function install(language: string) {
  const [from, to] = [sources(language), installed(language)];
  const texts = readdirSync(from).map((name) => readFileSync(join(from, name), 'utf8'));
  const stamp = join(to, `built-from-${hash('sha1', texts.join())}`);
  if (existsSync(stamp)) return;
  rmSync(to, { recursive: true, force: true });
  mkdirSync(to, { recursive: true });
  for (const [command, ...args] of LANGUAGES[language].install(to)) {
    await run(command, args, { cwd: from }).catch(({ message, stdout }) => {
      throw new Error(`The ${language} SDK could not be installed, which needs ${command}: ${message}\n${stdout}`);
    });
  }
  writeFileSync(stamp, '');
}

export default async function installSdks() {
  await Promise.all(Object.keys(LANGUAGES).map(install));
}
