import { execFile } from 'node:child_process';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { build as esbuild, type Plugin } from 'esbuild';
import { BUNDLE_FILE } from '../../functions/code-cache/run-bundle.ts';
import lock from '../../package-lock.json' with { type: 'json' };
import { bundle } from './bundle.ts';
import { describeOnDemand } from './describe-on-demand.ts';
import { lockfileFor } from './lockfile.ts';

const FRAMEWORK = '@google-cloud/functions-framework';

/**
 * Google's buildpack starts a function with a heap limit of 64 MB less than its memory, and V8 accepts only a code cache
 * that was made under the same limit. A function runs without a cache too, so a failure here does not fail the build.
 */
const MAKE_CACHE =
  'node ${GOOGLE_CONTAINER_MEMORY_HINT_MB:+--max-old-space-size=$((GOOGLE_CONTAINER_MEMORY_HINT_MB - 64))} make-cache.cjs || true';

/** Leaves out work that Google's clients do at a cold start and never use. */
const lessToLoad: Plugin = {
  name: 'less-to-load',
  setup(build) {
    // Nearly a megabyte that the package exports and never uses. Its clients read protos.json.
    build.onLoad({ filter: /@google-cloud.pubsub.build.protos.protos\.js$/ }, () => ({ contents: '' }));
    build.onLoad({ filter: /@grpc.proto-loader.build.src.index\.js$/ }, async ({ path }) => ({
      contents: describeOnDemand(await readFile(path, 'utf8')),
    }));
  },
};

/** Builds a small file that uses no library, and so needs no notices. */
async function buildScript(entry: string, outfile: string): Promise<void> {
  await esbuild({ entryPoints: [entry], outfile, bundle: true, platform: 'node', target: 'node20', format: 'cjs' });
}

/** One archive serves all four functions; the Functions Framework's target picks one. */
export async function build(): Promise<void> {
  await rm('dist/functions', { recursive: true, force: true });
  await Promise.all([
    // A script that `runBundle` compiles cannot call `import()`, so those calls are turned into `require`.
    bundle('functions/code-cache/bundle-entry.ts', `dist/functions/${BUNDLE_FILE}`, {
      plugins: [lessToLoad],
      supported: { 'dynamic-import': false },
    }),
    buildScript('functions/code-cache/start.ts', 'dist/functions/index.cjs'),
    buildScript('functions/code-cache/make-cache.ts', 'dist/functions/make-cache.cjs'),
  ]);
  await promisify(execFile)(process.execPath, ['dist/functions/make-cache.cjs']);
  const manifest = {
    name: 'hatchwatch-functions',
    private: true,
    main: 'index.cjs',
    scripts: { 'gcp-build': MAKE_CACHE },
    dependencies: { [FRAMEWORK]: lock.packages[`node_modules/${FRAMEWORK}`].version },
  };
  await writeFile('dist/functions/package.json', `${JSON.stringify(manifest, null, 2)}\n`);
  const locked = lockfileFor(manifest, lock.packages);
  await writeFile('dist/functions/package-lock.json', `${JSON.stringify(locked, null, 2)}\n`);
}
