import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };

const KEY = 'root-secret-for-tests';
const DEMO = 'PROD-BlogService-default';

/** A user's shell: `npm run` adds this checkout's settings and tools, which would hide what the package lacks. */
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|GUIDON_|AWS_|NODE_ENV$)/.test(name))),
  ...(process.env.npm_config_registry && { npm_config_registry: process.env.npm_config_registry }),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules/.bin'))
    .join(':'),
  AWS_EC2_METADATA_DISABLED: 'true',
  CDK_DISABLE_CLI_TELEMETRY: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
  npm_config_prefer_offline: 'true',
};

async function shell(cwd: string, command: string, args: string[], more = {}) {
  const options = { cwd, env: { ...env, ...more }, maxBuffer: 1 << 26 };
  const { stdout } = await promisify(execFile)(command, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

let scratch: string;
let repository: string;

// A repository of the files as they are now, committed or not, so that the checkout's own dist/ plays no part.
beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), 'guidon-package-'));
  repository = join(scratch, 'repository');
  const list = async (...args) => (await shell('.', 'git', ['ls-files', '-z', ...args])).split('\0');
  const deleted = await list('--deleted');
  for (const file of await list('--cached', '--others', '--exclude-standard')) {
    if (!deleted.includes(file)) await cp(file, join(repository, file));
  }
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  await shell(repository, 'git', ['init', '--quiet']);
  await shell(repository, 'git', ['add', '--all']);
  await shell(repository, 'git', [...author, 'commit', '--quiet', '--message', 'Guidon']);
});

afterAll(() => rm(scratch, { recursive: true, force: true }));

test("in a fresh clone, npm start alone installs, answers the README's lookup, and stops on Ctrl-C", async () => {
  const clone = join(scratch, 'clone');
  await shell(scratch, 'git', ['clone', '--quiet', repository, clone]);
  // In a process group of its own, to which the interrupt goes as it would from a terminal.
  const npm = spawn('npm', ['start', '--', '--port', '0'], { cwd: clone, env, detached: true });
  const ended = once(npm, 'close');
  let output = '';
  for (const stream of [npm.stdout, npm.stderr]) stream.on('data', (chunk) => (output += chunk));
  try {
    await expect.poll(() => npm.exitCode !== null || output.includes('Ctrl-C'), { timeout: 170_000 }).toBe(true);
    expect(output).toContain('listening on');
    const lookup = await fetch(`${/listening on (\S+)/.exec(output)[1]}/set/${DEMO}/features?user_id=me`);
    expect(await lookup.json()).toEqual({ features: ['comments', 'threaded_comments'] });
  } finally {
    if (npm.exitCode === null) process.kill(-npm.pid, 'SIGINT');
    await ended;
  }
  expect(output).toContain('Stopped.');
});

const SOURCES = {
  'a tarball': async () => {
    await shell(repository, 'npm', ['ci', '--ignore-scripts']);
    await shell(repository, 'npm', ['pack', '--pack-destination', scratch]);
    return join(scratch, `guidon-${manifest.version}.tgz`);
  },
  'a git URL': async () => `git+${pathToFileURL(repository)}`,
};

describe.each(Object.keys(SOURCES))('installed in an empty folder from %s', (source) => {
  let app: string;
  let url: string;
  const bin = (name: string) => join(app, 'node_modules/.bin', name);
  const guidon = (...args) => shell(app, bin('guidon'), args, { GUIDON_URL: url, GUIDON_KEY: KEY });
  const addTools = (...names) =>
    shell(app, 'npm', ['install', ...names.map((name) => `${name}@${manifest.devDependencies[name]}`)]);

  beforeAll(async () => {
    app = await mkdtemp(join(scratch, 'app-'));
    await writeFile(join(app, 'package.json'), '{ "type": "module" }');
    await shell(app, 'npm', ['install', await SOURCES[source]()]);

    const server = spawn(bin('guidon'), ['serve', '--port', '0'], { cwd: app, env: { ...env, GUIDON_ADMIN_KEY: KEY } });
    const ended = once(server, 'close');
    let output = '';
    url = await new Promise((resolve, reject) => {
      server.stderr.on('data', (chunk) => (output += chunk));
      server.stdout.once('data', (chunk) => resolve(/listening on (\S+)/.exec(chunk)?.[1]));
      ended.then(() => reject(new Error(output)), reject);
    });
    return async () => {
      server.kill();
      await ended;
    };
  });

  test('it holds only what is built, and brings no development tool', async () => {
    const root = join(app, 'node_modules/guidon');
    expect((await readdir(root)).filter((name) => !/^(README.md|node_modules)$/.test(name)).sort()).toEqual([
      'LICENSE',
      'dist',
      'package.json',
    ]);
    const installed = await readdir(join(app, 'node_modules'));
    expect(installed.filter((name) => ['aws-cdk-lib', 'esbuild', 'typescript', 'vitest'].includes(name))).toEqual([]);
  });

  test('its dependencies are exactly the packages that its code imports', async () => {
    const dist = join(app, 'node_modules/guidon/dist');
    const imported = new Set();
    for (const name of (await readdir(dist)).filter((file) => file.endsWith('.mjs'))) {
      const code = await readFile(join(dist, name), 'utf8');
      for (const [, from] of code.matchAll(/(?:^import .*|^\} from |require\d*\()"((?:@[\w-]+\/)?\w[\w.-]*)["/]/gm)) {
        imported.add(from);
      }
    }
    expect([...imported].sort()).toEqual(
      Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).sort(),
    );
  });

  test('guidon serve answers the demo lookup', async () => {
    const answer = await fetch(`${url}/set/${DEMO}/features?user_id=me`);
    expect(await answer.json()).toEqual({ features: ['comments', 'threaded_comments'] });
  });

  test('guidon serve serves the console, with its script and its styles', async () => {
    const page = await fetch(`${url}/console`);
    const links = [...(await page.text()).matchAll(/(?:src|href)="([^"]+\.(?:js|css)[^"]*)"/g)];
    expect(page.headers.get('content-type')).toContain('text/html');
    expect(links.length).toBeGreaterThan(0);
    for (const [, link] of links) expect((await fetch(new URL(link, page.url))).status).toBe(200);
  });

  test('a flag file with a script is applied, and the script runs', async () => {
    await cp('test/package/app/flags.yaml', join(app, 'flags.yaml'));
    await guidon('apply', 'flags.yaml');
    expect(await guidon('check', 'scripted', '--user', 'ada')).toBe('on\n');
    expect(await guidon('check', 'scripted', '--user', 'bob')).toBe('off\n');
    expect(await guidon('schema')).toBe(
      await readFile(join(app, 'node_modules/guidon/dist/guidon.schema.json'), 'utf8'),
    );
  });

  describe('with TypeScript and CDK beside it', () => {
    beforeAll(async () => {
      await addTools('typescript', '@types/node', 'aws-cdk-lib', 'constructs');
      await mkdir(join(app, 'src'));
      await cp('test/package/app', join(app, 'src'), { recursive: true });
    });
    const tsc = (...args) => shell(app, bin('tsc'), ['--strict', '--module', 'nodenext', '--types', 'node', ...args]);

    test('guidon/client imports with its types, and looks up the demo', async () => {
      await tsc('src/lookup.ts');
      expect(await shell(app, process.execPath, ['src/lookup.js', url, DEMO])).toBe('true false function function\n');
    });

    test('a CDK app with guidon/cdk synthesizes, with a bundle for each Lambda', async () => {
      await tsc('--skipLibCheck', 'src/stack.cts');
      await shell(app, process.execPath, ['src/stack.cjs'], { CDK_OUTDIR: 'cdk.out' });
      const { Resources } = JSON.parse(await readFile(join(app, 'cdk.out/Shop.template.json'), 'utf8'));
      const ofType = (type) => Object.values(Resources).filter(({ Type }) => Type === type);
      expect(ofType('AWS::ApiGateway::RestApi')).toHaveLength(2);
      expect(ofType('AWS::Lambda::Function')).toHaveLength(5);
      for (const { Properties } of ofType('AWS::Lambda::Function')) {
        const folder = `asset.${Properties.Code.S3Key.replace('.zip', '')}`;
        expect(await readdir(join(app, 'cdk.out', folder))).toEqual(['assets', 'index.mjs']);
      }
    });
  });
});
