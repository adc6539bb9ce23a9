import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives each test of the enclosing `describe` an empty folder. Returns a function that names a file in it. */
export function useScratch(): (name?: string) => string {
  let dir = '';
  beforeEach(() => {
    dir = mkdtempSync(join(tmpdir(), 'sheetpipe-spec-'));
  });
  afterEach(() => rmSync(dir, { recursive: true, force: true }));
  return (name = '') => join(dir, name);
}

/** How many descriptors this process has open, on systems that list them. */
export function openDescriptors(): number {
  return process.platform === 'win32' ? 0 : readdirSync('/dev/fd').length;
}
