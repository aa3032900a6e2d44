// Compiling the bundle is about a quarter of a cold start. V8 can save what it has compiled and read it back, which is
// called a code cache. It refuses a cache from another Node version or other flags, and then compiles as usual.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type * as entry from './bundle-entry.ts';

export const BUNDLE_FILE = 'functions.cjs';
export const CACHE_FILE = 'functions.cache';

export interface Bundle {
  exports: typeof entry;
  script: Script;
}

/** Runs the bundle in this folder as `require` would, from its cache if there is one. */
export function runBundle(folder: string): Bundle {
  const [filename, cache] = [join(folder, BUNDLE_FILE), join(folder, CACHE_FILE)];
  // The build leaves only ASCII in the bundle, and Latin-1 is the quickest way to read that.
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, 'latin1')}\n})`;
  const script = new Script(source, { filename, cachedData: existsSync(cache) ? readFileSync(cache) : undefined });
  const loaded = { exports: {} as typeof entry };
  const run = script.runInThisContext() as (...parameters: unknown[]) => void;
  run(loaded.exports, createRequire(filename), loaded, filename, folder);
  return { exports: loaded.exports, script };
}
