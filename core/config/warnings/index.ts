// What a config may say, but is unlikely to mean. A new kind of warning is one file and one line in CHECKS.
import type { Config } from '../types.ts';
import { alwaysQuiet } from './always-quiet.ts';
import { clearOverlap } from './clear-overlap.ts';
import { contradiction } from './contradiction.ts';
import { falseAllClear } from './false-all-clear.ts';
import { impossibleValue } from './impossible-value.ts';
import { missingForecast } from './missing-forecast.ts';
import { misspeltEach } from './misspelt-each.ts';
import { refusedCommand } from './refused-command.ts';
import { shortWindow } from './short-window.ts';
import { sleepingSensor } from './sleeping-sensor.ts';
import type { RuleCheck, Warning } from './types.ts';
import { utcTimes } from './utc-times.ts';

/** One mistake often trips several checks, so a rule gets the first warning only. The most specific come first. */
const CHECKS: RuleCheck[] = [
  misspeltEach,
  impossibleValue,
  contradiction,
  shortWindow,
  sleepingSensor,
  missingForecast,
  clearOverlap,
  refusedCommand,
  alwaysQuiet,
  falseAllClear,
  utcTimes,
];

export function warningsFor(config: Config): Warning[] {
  return Object.values(config.rules).flatMap((rule) => {
    for (const check of CHECKS) {
      const warning = check(rule, config);
      if (warning) return { ...warning, path: ['rules', rule.id, ...warning.path] };
    }
    return [];
  });
}
