import { signalRecipients } from '../../core/settings/signal.ts';
import { formatProblem } from '../../core/yaml/problems.ts';
import { plural } from '../../core/text.ts';
import { ConfigError, inspectConfig } from '../../runtime/config-file.ts';

export function run(file: string, options: { json?: boolean }): number {
  let inspected;
  try {
    inspected = inspectConfig(file);
  } catch (error) {
    if (!(error instanceof ConfigError) || !options.json) throw error;
    console.log(JSON.stringify({ ok: false, errors: error.problems.map((problem) => ({ file, ...problem })) }));
    return 1;
  }
  const { config, variables, warnings } = inspected;
  const counts = { devices: Object.keys(config.devices).length, rules: Object.keys(config.rules).length };
  if (options.json) {
    const bySection: Record<string, string[]> = {};
    for (const { name, path } of variables) {
      const section = String(path[0]);
      bySection[section] = [...new Set([...(bySection[section] ?? []), name])];
    }
    const report = {
      ok: true,
      errors: [],
      warnings: warnings.map((warning) => ({ file, ...warning })),
      site: { id: config.site.id, name: config.site.name },
      ...counts,
      variables: bySection,
      signal: { configured: config.signal !== undefined, url: config.signal?.url !== undefined },
      signalRecipients: signalRecipients(config).length,
      channels: Object.keys(config.channels).length,
    };
    console.log(JSON.stringify(report));
    return 0;
  }
  for (const warning of warnings)
    console.log(formatProblem(file, { ...warning, message: `Warning: ${warning.message}` }));
  console.log(`${file} is valid: ${plural(counts.devices, 'device')}, ${plural(counts.rules, 'rule')}.`);
  const unset = [...new Set(variables.filter(({ set }) => !set).map(({ name }) => name))];
  if (unset.length > 0) console.log(`Not set here, and needed where it runs: ${unset.join(', ')}.`);
  return 0;
}
