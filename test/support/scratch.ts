import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';

/** An empty folder that goes with the running test. */
export const scratchFolder = () => newFolder(onTestFinished);

/** An empty folder that goes with the file or the `describe` block. */
export const useScratchFolder = () => newFolder(afterAll);

function newFolder(atEnd: (remove: () => void) => void) {
  const folder = mkdtempSync(join(tmpdir(), 'guidon-test-'));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
