import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/**
 * @typedef {object} Deployment What Terraform has planned.
 * @property {string} config The config's path.
 * @property {boolean} provisionSignal
 * @property {Record<string, string[]>} sectionReaders The parts that read a section. Left out: all of them.
 * @property {Record<string, string[]>} given The variables that each part is to get.
 */

/**
 * Why the config must not be deployed as planned, in words for the operator. Empty if it can be.
 * @type {(dist: string, deployment: Deployment, secrets: Record<string, string>) => string[]}
 */
export function problemsWith(dist, { config, provisionSignal, sectionReaders, given }, secrets) {
  /** @type {(names: string[], ...flags: string[]) => import('node:child_process').SpawnSyncReturns<string>} */
  const check = (names, ...flags) =>
    spawnSync(process.execPath, [join(dist, 'cli/hatchwatch.cjs'), 'check', config, ...flags], {
      encoding: 'utf8',
      env: Object.fromEntries(names.map((name) => [name, secrets[name]])),
    });

  // Each part must be able to read the config with no more than its own variables.
  for (const names of new Map(Object.values(given).map((each) => [String(each), each])).values()) {
    const { status, stdout, stderr } = check(names);
    if (status !== 0) return [`${stdout}${stderr}`.trim()];
  }

  /** @type {{ variables: Record<string, string[]>, signal: { configured: boolean, url: boolean }, channels: number, signalRecipients: number }} */
  const { variables, signal, channels, signalRecipients } = JSON.parse(check(Object.keys(secrets), '--json').stdout);
  const problems = [];
  if (!signal.configured && channels === 0) {
    problems.push(
      'It has no signal section and no channels, so nobody would be warned. Add signal.number or a channel.',
    );
  } else if (!signal.configured && signalRecipients > 0) {
    problems.push(
      'It has Signal recipients and no signal section, so they would not be warned. Add signal.number, or give them the address of a channel.',
    );
  }
  if (signal.url && provisionSignal) {
    problems.push(
      'It has a signal.url. Remove that to use the provisioned Signal service, or set provision_signal = false.',
    );
  }
  for (const [section, names] of Object.entries(variables)) {
    const readers = sectionReaders[section] ?? Object.keys(given);
    for (const name of names.filter((needed) => readers.some((part) => !given[part]?.includes(needed)))) {
      problems.push(
        `Terraform did not find \${${name}} under ${section}. ` +
          `Start a line with "${section}:" and write the variable below it, with no " #" before it on its line.`,
      );
    }
  }
  return problems;
}
