// Reads `mute <rule or device> 2h` and `unmute <rule or device>`.
import type { Duration, Instant } from '../duration.ts';
import { languageOf } from '../language/index.ts';
import type { Identity } from '../readings/identity.ts';
import type { Mute } from '../records.ts';
import { isMuted, LONGEST_MUTE } from '../rules/mutes.ts';
import type { Config } from '../rules/types.ts';
import { closest } from '../yaml/problems.ts';
import { kindAndName, spokenDuration } from './keywords.ts';
import { sayMuted, sayTargets, sayUnknownName } from './words.ts';

/** `words` is what followed the keyword. */
export interface MuteRequest {
  type: 'mute' | 'unmute';
  words: string;
}

type Target = Pick<Mute, 'kind' | 'id'> & { name: string };

export interface MuteResult {
  /** To be stored. An unmute is a mute that ends at once. */
  mutes: Mute[];
  answer: string;
  /** It has no duration and nothing like a name, as in "mute the telly", so it is probably just conversation. */
  stray?: boolean;
}

function plain(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/["“”„'‘’]/g, '')
    .replace(/[-_\s]+/g, ' ')
    .trim();
}

/** Rules come first, since muting one hides less than muting a device does. "device door" picks the device. */
function targetsNamed(typed: string, all: Target[]): Target[] {
  const name = plain(typed);
  const exact = [...all.filter(({ id }) => plain(id) === name), ...all.filter((target) => plain(target.name) === name)];
  if (exact.length > 0) return [...new Set(exact)];
  const { kind, name: rest } = kindAndName(name);
  return rest === name || rest === ''
    ? []
    : targetsNamed(rest, all).filter((target) => (kind ?? target.kind) === target.kind);
}

/** Every way to split the words into a name and a duration, the longest name first. */
function readings(words: string): { name: string; duration: Duration }[] {
  const parts = words.trim().split(/\s+/);
  return parts
    .flatMap((_, i) => {
      const duration = spokenDuration(parts.slice(i).join(' '));
      return duration ? { name: parts.slice(0, i).join(' '), duration } : [];
    })
    .reverse();
}

/** `devices` are all that can be named, and `stored` the mutes so far. */
export function readMuteRequest(
  { type, words }: MuteRequest,
  { config, devices, stored }: { config: Config; devices: Identity[]; stored: Mute[] },
  { by, at }: { by: string; at: Instant },
): MuteResult {
  const { site } = config;
  const { answers } = languageOf(site);
  const all: Target[] = [
    ...Object.values(config.rules).map(({ id, name }) => ({ kind: 'rule' as const, id, name })),
    ...devices.map(({ id, name }) => ({ kind: 'device' as const, id, name })),
  ];
  const names = all.map((target) => target.name);
  const unknown = (name: string): string => sayUnknownName(name, closest(name, names), site);
  const resemblesName = words === '' || closest(words, names) !== undefined;
  const named = targetsNamed(words, all);
  if (type === 'unmute') {
    if (named.length === 0) return { mutes: [], answer: unknown(words), stray: !resemblesName };
    const muted = named.filter((target) => isMuted(stored, target, at));
    const mutes = muted.map((target) => ({ ...target, by, at, until: at }));
    return {
      mutes,
      answer: mutes.length > 0 ? answers.unmuted(sayTargets(muted, site)) : answers.notMuted(sayTargets(named, site)),
    };
  }

  const candidates = readings(words);
  const chosen = candidates.find(({ name }) => targetsNamed(name, all).length > 0);
  const [target] = chosen ? targetsNamed(chosen.name, all) : [];
  if (!chosen || !target) {
    const name = candidates.at(-1)?.name;
    return {
      mutes: [],
      answer: name ? unknown(name) : answers.howToMute,
      stray: candidates.length + named.length === 0 && !resemblesName,
    };
  }
  if (chosen.duration > LONGEST_MUTE) return { mutes: [], answer: answers.muteTooLong };
  const mute = { ...target, by, at, until: at + chosen.duration };
  return { mutes: [mute], answer: sayMuted(mute, site) };
}
