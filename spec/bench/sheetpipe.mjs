// This folder is a package of its own, so it cannot import sheetpipe by name.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const ROOT = resolve(import.meta.dirname, '../..');

/** Imports a built entry point, such as `reader`. */
export function load(entry) {
  return import(pathToFileURL(createRequire(resolve(ROOT, 'package.json')).resolve(`sheetpipe/${entry}`)));
}
