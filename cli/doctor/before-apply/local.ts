// What this machine and the config must have before an apply.
import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { promisify } from 'node:util';
import { signalRecipients } from '../../../core/settings/signal.ts';
import { listInWords } from '../../../core/text.ts';
import { findProgram } from '../../../infra/suite/tools.ts';
import type { Subject } from '../examine.ts';
import { failed, ok, PATIENCE, warning, type Diagnosis } from '../finding.ts';

/** The most that Secret Manager stores. */
const CONFIG_BYTES = 64 * 1024;
const LOCAL_ADDRESS = /^https?:\/\/(localhost|127\.|10\.|192\.168\.)/;

export function checkConfig({ file, config, variables }: Subject): Diagnosis {
  if (statSync(file).size > CONFIG_BYTES) {
    return failed(
      'The config is over 64 KiB, the most that Secret Manager stores.',
      'Save it as UTF-8, drop comments, or leave out devices that no rule names.',
    );
  }
  const { signal, channels } = config;
  if (!signal && Object.keys(channels).length === 0) {
    return failed(
      'The config has no signal section and no channels, so nobody would be warned.',
      'Add signal.number or a channel.',
    );
  }
  if (!signal && signalRecipients(config).length > 0) {
    return failed(
      'The config has Signal recipients and no signal section, so they would not be warned.',
      'Add signal.number, or give them the address of a channel.',
    );
  }
  // A variable that is not set here has a dummy value.
  const isDummy = variables.some(({ set, path }) => !set && path.join('.') === 'signal.url');
  if (!isDummy && LOCAL_ADDRESS.test(signal?.url ?? '')) {
    return failed(
      'signal.url is a local address, which the cloud cannot reach.',
      'Remove it to use the provisioned Signal service.',
    );
  }
  const secrets = [...new Set(variables.filter(({ path }) => path[0] !== 'mqtt').map(({ name }) => name))];
  const needs = [
    ...(signal && signal.url === undefined ? [] : ['provision_signal = false']),
    ...secrets.map((name) => `the secret ${name}`),
  ];
  return ok(`The config can be deployed${needs.length > 0 ? `, if Terraform is given ${listInWords(needs)}` : ''}.`);
}

export async function checkTerraform(): Promise<Diagnosis> {
  const install = 'Install Terraform 1.11 or later.';
  const program = findProgram('terraform', process.env);
  if (!program) return failed('Terraform was not found on PATH.', install);
  // Without CHECKPOINT_DISABLE it would ask HashiCorp whether there is a newer one.
  const options = { env: { ...process.env, CHECKPOINT_DISABLE: '1' }, timeout: PATIENCE };
  const { stdout } = await promisify(execFile)(program, ['version'], options).catch(() => ({ stdout: '' }));
  const [version, major, minor] = /v(\d+)\.(\d+)\S*/.exec(stdout) ?? [];
  if (!version) return failed(`${program} does not say its version.`, install);
  return Number(major) > 1 || (major === '1' && Number(minor) >= 11)
    ? ok(`Terraform is ${version}.`)
    : failed(`Terraform is ${version}, which is too old.`, install);
}

export function checkGcloud(): Diagnosis {
  return findProgram('gcloud', process.env)
    ? ok('The gcloud CLI is installed.')
    : warning(
        "gcloud was not found on PATH. It makes the Pi's key and opens the page that links Signal.",
        'Install the gcloud CLI.',
      );
}
