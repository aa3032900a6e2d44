// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work in a fresh clone.
// With --no-build it only installs. It runs before anything is installed, which is why it is JavaScript
// and uses only Node itself.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const NOT_BUILT = new Set(['node_modules', 'dist', 'test', 'docs', 'bench', 'drill', 'terraform']);

/** @typedef {{ version?: string, dependencies?: object, devDependencies?: object }} Package */

/** @type {(file: string) => Record<string, Package | undefined>} */
const packagesIn = (file) =>
  existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), 'utf8')).packages : {};

/** @returns {boolean} */
function installed() {
  const wanted = packagesIn('package-lock.json');
  const present = packagesIn('node_modules/.package-lock.json');
  return Object.keys({ ...wanted['']?.dependencies, ...wanted['']?.devDependencies }).every(
    (name) => present[`node_modules/${name}`]?.version === wanted[`node_modules/${name}`]?.version,
  );
}

/** @type {(folder: string) => number} */
const lastEdit = (folder) =>
  Math.max(
    0,
    ...readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && !NOT_BUILT.has(name))
      .map((entry) =>
        (entry.isDirectory() ? lastEdit : (/** @type {string} */ file) => statSync(file).mtimeMs)(
          join(folder, entry.name),
        ),
      ),
  );

/** @type {(what: string, ...args: string[]) => void} */
function npm(what, ...args) {
  console.error(what);
  // Standard output stays clean for `npm start -- --json`.
  const { status } = spawnSync('npm', args, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Hatchwatch needs Node 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}
if (!installed())
  npm(
    'Installing dependencies (about a minute)…',
    'ci',
    '--include=dev',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  );
const built = statSync(join(root, 'dist/.built'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (!process.argv.includes('--no-build') && built < lastEdit(root)) npm('Building…', 'run', '--silent', 'build');
