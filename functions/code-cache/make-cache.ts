// Writes the bundle's code cache. A cache fits only the Node that made it, so Google's build runs this again.
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE_FILE, runBundle } from './run-bundle.ts';

async function makeCache(): Promise<void> {
  const file = join(__dirname, CACHE_FILE);
  rmSync(file, { force: true });
  const { exports: bundled, script } = runBundle(__dirname);
  await bundled.rehearse();
  writeFileSync(`${file}.new`, script.createCachedData());
  renameSync(`${file}.new`, file);
}

void makeCache();
