// Brings a rule's history up to date. Ingest numbers each reading that matters to a rule, and the rule keeps a bookmark
// in each device's numbers, so it takes in every such reading exactly once, however events are repeated or reordered.
import { MINUTE, type Instant } from '../duration.ts';
import { own } from '../json.ts';
import type { Device, Reading } from '../readings/types.ts';
import { pickFields } from '../readings/values.ts';
import { sameUnreadable } from './blindness.ts';
import { factsOf } from './changes.ts';
import { followerOf, isAffected, type Follower } from './followers.ts';
import { factsAfter, inserted } from './history.ts';
import { idOf, type Bookmark, type HistoryEntry, type RuleState } from './state.ts';
import type { Config, Rule } from './types.ts';

/** What has been read of one of a rule's devices. */
export interface DeviceUpdate {
  /** The name the rule uses. */
  reference: string;
  name: string;
  /** Its latest state; left out if it has never been heard of. */
  device?: Device;
  /** The readings that are numbered for the rule and that it has not seen, in the order of their numbers. */
  changes: Reading[];
  /** By the id of an overtaken reading, the readings that follow it in the device's history. */
  successors?: Map<string, Reading[]>;
  /** Set if `changes` stops at this number, short of the device's latest. */
  upTo?: number;
}

/** How many changes one step takes in for each device. */
export const CHANGES_PER_STEP = 30;
/** A rule that is new to a device looks this far back. It does not warn of what the device did earlier. */
const LOOK_BACK = 10 * MINUTE;

/** How long after an edit a process may still number readings by the old config. */
const HANDOVER = 2 * MINUTE;

/**
 * Whether a reading came while its device had another id, as before it was listed. The rule has then dealt with it
 * under that id, unless it came so lately that the edit was already spreading.
 */
function wasTakenInElsewhere({ at, change }: Reading, id: string, now: Instant): boolean {
  return (change?.deviceId ?? id) !== id && now - at > HANDOVER;
}

export function changeCount(device: Device | undefined, rule: string): number {
  return (device && own(device.changes, rule)) ?? 0;
}

/**
 * The rule's bookmark in a device's changes. It is void if the sensor has been replaced, or if a restore of Firestore
 * has put the device's numbering back. The rule then starts on that device as if it were new.
 */
function validBookmark(state: RuleState, reference: string, device: Device | undefined): Bookmark | undefined {
  const bookmark = own(state.bookmarks, reference);
  if (!bookmark || (bookmark.key !== undefined && bookmark.key !== device?.key)) return undefined;
  const { at = 0, change } = device?.last ?? {};
  const number = change && own(change.numbers, state.rule);
  // If the newest reading has a number that the rule has already passed, the numbering has started over.
  const reused = number !== undefined && number <= bookmark.seen && at > (bookmark.latestAt ?? Infinity);
  return reused || changeCount(device, state.rule) < bookmark.seen ? undefined : bookmark;
}

/** The number of the last change that needs no taking in. */
export function lastSeen(state: RuleState, reference: string, device: Device | undefined): number {
  const count = changeCount(device, state.rule);
  return validBookmark(state, reference, device)?.seen ?? Math.max(0, count - CHANGES_PER_STEP);
}

function entryFor({ rule, reference, fields }: Follower, { at, change }: Reading): HistoryEntry {
  const { online, unreadable, recent, heardBefore } = change ?? {};
  return {
    at,
    device: reference,
    fields: pickFields(change?.fields ?? {}, fields),
    online,
    onlineAt: online === undefined ? undefined : at,
    unreadable,
    recent,
    heardBefore,
    event:
      (rule.kind === 'event' && rule.on.devices.includes(reference) && change?.fires.includes(rule.id)) || undefined,
    unjudged: true,
  };
}

/**
 * Ends the values of a reading that arrived after newer ones. They held only until the device next reported those
 * fields, and that report may be missing from the history, because it changed nothing when it came.
 */
function withSuccessors(before: HistoryEntry[], entry: HistoryEntry, successors: Reading[]): HistoryEntry[] {
  let entries = before;
  for (const field of Object.keys(entry.fields ?? {})) {
    const next = successors.find(({ fields }) => field in pickFields(fields, [field]));
    const known = ({ at, device, fields = {} }: HistoryEntry): boolean =>
      device === entry.device && field in fields && at > entry.at && at <= (next?.at ?? 0);
    if (!next || before.some(known)) continue;
    const { device, unjudged } = entry;
    entries = inserted(entries, { at: next.at, device, fields: pickFields(next.fields, [field]), unjudged });
  }
  return entries;
}

/**
 * Adds what no numbered change told of: a device going offline, values from before the rule or its present thresholds
 * were written, and readings stored by a process that still had another config.
 */
function withLatest(
  entries: HistoryEntry[],
  follower: Follower,
  { device }: DeviceUpdate,
  about: { id: string; config: Config; now: Instant },
): HistoryEntry[] {
  const { reference, fields } = follower;
  const { id, config, now } = about;
  const latest = factsOf(device, fields);
  const { online, onlineAt, unreadable = {}, recent } = latest;
  const mine = entries.filter((entry) => entry.device === reference);
  const known = factsAfter(mine).get(reference) ?? { fields: {} };
  // Going offline has a time of its own, and is dealt with below.
  const before = { ...latest, fields: known.fields, unreadable: known.unreadable, recent: known.recent };
  const change = { id, config, at: now, before, after: latest };
  const isNew = Object.keys(latest.fields).some((field) => !Object.hasOwn(known.fields, field));
  const troubled = !sameUnreadable(latest.unreadable, known.unreadable);
  let all = entries;
  if (isNew || troubled || isAffected(follower, change)) {
    const heldSince = fields.map((field) => own(device?.changedAt ?? {}, field) ?? device?.position?.at ?? 0);
    const at = Math.max(
      troubled ? (device?.position?.at ?? 0) : 0,
      ...heldSince,
      mine.findLast((entry) => entry.fields)?.at ?? 0,
    );
    all = inserted(all, { at, device: reference, fields: latest.fields, unreadable, recent });
  }
  if ((online === false) === (known.online === false)) return all;
  const at = Math.max(onlineAt ?? now, mine.findLast((entry) => entry.online !== undefined)?.at ?? 0);
  const unjudged = mine.length > 0 || undefined;
  return inserted(all, { at, device: reference, online: online ?? true, onlineAt: at, unjudged });
}

export interface Intake {
  bookmarks: RuleState['bookmarks'];
  entries: HistoryEntry[];
  /** A reading went in before one that the rule had seen already. */
  reordered: boolean;
}

export function takeIn(rule: Rule, state: RuleState, updates: DeviceUpdate[], config: Config, now: Instant): Intake {
  const isSameDevice = ({ reference, device }: DeviceUpdate): boolean =>
    (own(state.bookmarks, reference)?.key ?? device?.key) === device?.key;
  const kept = new Set(updates.filter(isSameDevice).map(({ reference }) => reference));
  let entries = state.history.entries.filter(({ device }) => kept.has(device));
  const latestKnown = entries.findLast(({ fields }) => fields)?.at ?? -Infinity;
  const bookmarks: [string, Bookmark][] = [];
  let reordered = false;

  for (const update of updates) {
    const { reference, device, upTo } = update;
    const follower = followerOf(rule, reference);
    const bookmark = validBookmark(state, reference, device);
    const former = own(state.bookmarks, reference);
    const known = former?.latestAt ?? -Infinity;
    const justStored = ({ n }: Reading): boolean => n === device?.count && now - device.storedAt <= LOOK_BACK;
    const isNews = (reading: Reading): boolean =>
      reading.at > known &&
      !wasTakenInElsewhere(reading, idOf(state, reference), now) &&
      (reading.at >= now - LOOK_BACK || justStored(reading));
    const isFirst = !entries.some((entry) => entry.device === reference);
    const changes = bookmark || isFirst ? update.changes : update.changes.filter(isNews);
    if (changes[0] && isFirst) {
      // The fields that these changes do not carry had their present values already.
      const unchanged = follower.fields.filter(
        (field) => !changes.some(({ change }) => change && field in change.fields),
      );
      entries = inserted(entries, { at: changes[0].at, device: reference, fields: factsOf(device, unchanged).fields });
    }
    for (const reading of changes) {
      const entry = entryFor(follower, reading);
      if (!bookmark && !isNews(reading)) {
        // It is not judged for its own sake, but another device's late reading may need to know of it.
        entries = inserted(entries, { ...entry, unjudged: undefined, event: undefined });
        continue;
      }
      entries = withSuccessors(inserted(entries, entry), entry, update.successors?.get(reading.id) ?? []);
      reordered ||= reading.change?.overtaken === true || reading.at < latestKnown;
    }
    if (upTo === undefined)
      entries = withLatest(entries, follower, update, { id: idOf(state, reference), config, now });
    const latestAt = Math.max(known, ...update.changes.map(({ at }) => at));
    const seen = upTo ?? changeCount(device, rule.id);
    const replacedAt = former?.key && former.key !== device?.key ? now : former?.replacedAt;
    bookmarks.push([
      reference,
      { key: device?.key, seen, latestAt: Number.isFinite(latestAt) ? latestAt : undefined, replacedAt },
    ]);
  }
  return { bookmarks: Object.fromEntries(bookmarks), entries, reordered };
}
