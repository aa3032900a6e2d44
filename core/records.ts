// What is stored besides devices, readings and rule state. Fields are only ever added.
import type { Instant } from './duration.ts';
import type { FaultFacts } from './health/fault-words.ts';
import type { JsonObject } from './json.ts';
import type { Heartbeat } from './messages.ts';
import type { Position } from './readings/types.ts';

/** A condition may be true, false or not known. */
export type Truth = boolean | 'unknown';

/** A condition with its value at one moment. */
export interface Trace {
  /** What it asks: "Rooftop hatch is open", "all of". */
  text: string;
  value: Truth;
  /** What was found: "open", "9.5", "no fresh forecast". */
  found?: string;
  children?: Trace[];
}

export interface TimelineEntry {
  at: Instant;
  kind: 'opened' | 'stage' | 'repeat' | 'acknowledged' | 'snoozed' | 'held' | 'closed';
  /** A whole sentence. */
  text: string;
  by?: string;
  trace?: Trace[];
}

/** One episode of a rule being true, or one firing of an event rule, which opens and closes at once. */
export interface Incident {
  id: string;
  rule: string;
  /** The id of the rule state it belongs to. */
  instance: string;
  /** The rule's name, with the device's for an `each` rule. */
  title: string;
  /** What is wrong, in plain words. */
  summary: string;
  /** The last message sent. */
  message?: string;
  /** A fault of the system itself. */
  health?: true;
  /** The ids of the devices that opened it. */
  devices: string[];
  openedAt: Instant;
  closedAt?: Instant;
  /** Why it closed. */
  reason?: string;
  /** The last stage sent, from 0; -1 before the first. */
  stage: number;
  /** How many stages the rule has. */
  stages: number;
  acknowledged?: { by: string; at: Instant };
  snoozedUntil?: Instant;
  /** Its messages are waiting for quiet hours or a mute to end. `by` is who muted it. */
  held?: { why: 'quiet' | 'mute'; until: Instant; by?: string };
  /** Full numbers and group ids: mask them before showing. */
  told: string[];
  /** When its first message was made. */
  toldAt?: Instant;
  timeline: TimelineEntry[];
}

/** Incidents of one title that came and went while their messages could not be delivered. */
export interface Missed {
  title: string;
  count: number;
  from: Instant;
  to: Instant;
  /** For an event: its latest message. */
  lastText?: string;
}

/** One message to one recipient, on Signal or on a channel. */
export interface OutboxMessage {
  id: string;
  /** The messages of a lane go out in the order of `rank`. */
  lane: string;
  rank: number;
  kind: 'alert' | 'resolved' | 'summary' | 'confirmation';
  /** The full number or group id: mask it before showing. */
  to: string;
  /** The key of `recipients` that it was found under. */
  audience?: string;
  text: string;
  rule?: string;
  /** The id of the rule state that it came from. */
  instance?: string;
  incident?: string;
  /** If its incident took over from others that had no all clear: the first of them. One all clear ends them all. */
  firstIncident?: string;
  createdAt: Instant;
  /** `skipped`: another message replaced it, or it is the all clear for a warning that never arrived. */
  status: 'pending' | 'sent' | 'failed' | 'skipped';
  attempts: number;
  /** The attempts that failed though the service could be reached. */
  strikes?: number;
  /** The attempts that may have arrived. */
  doubts?: number;
  /** It has used up its uncertain attempts, and is still tried because its incident is open. */
  extended?: true;
  /** The latest attempt was refused for a reason that a person has to put right. */
  refused?: true;
  /** The service asked for no attempt before this. */
  notBefore?: Instant;
  /** If it was skipped for another message: that one's id. */
  replacedBy?: string;
  /** For a summary of what an outage hid. `reports` holds any late reports that were joined to it. */
  missed?: Missed[];
  reports?: string;
  /** It is a copy for `fallback.notify`. */
  fallback?: true;
  /** When it is decided whether the fallback gets a copy, until `fallbackDone`. */
  fallbackAt?: Instant;
  fallbackDone?: true;
  /** While pending: when it may next be tried. During a send this is the end of the lease. */
  dueAt?: Instant;
  /** An attempt was cut off, so the message may have arrived already. */
  uncertain?: true;
  /** A send is under way, or its process died. */
  sending?: true;
  sentAt?: Instant;
  /** Signal's timestamp, by which replies quote it. */
  stamp?: string;
  error?: string;
}

export interface DeviceCommand {
  id: string;
  /** A key of `devices` in the config. */
  device: string;
  state: JsonObject;
  /** A person, or `rule <id>`. */
  by: string;
  incident?: string;
  createdAt: Instant;
  expiresAt: Instant;
  /** `queued` is not yet on its way to the bridge; `sent` awaits the device's report. */
  status: 'queued' | 'sent' | 'confirmed' | 'unconfirmed';
  settledAt?: Instant;
}

/** A Pub/Sub message that could not be processed, kept so that it can be replayed. */
export interface SetAside {
  id: string;
  at: Instant;
  /** The Pub/Sub topic to replay it on. */
  topic: 'device-messages' | 'events';
  reason: string;
  /** The message's data, in base64; cut short if it would not fit a document. */
  data: string;
  truncated?: true;
  messageId: string;
  publishedAt: Instant;
  /** The message itself is at fault. Without this it may be a sound reading that Hatchwatch failed on. */
  badInput?: true;
  /** Only on the entry which says that the limit was reached: how many were dropped. It holds the latest of them. */
  dropped?: number;
}

/** One bridge, as of its latest heartbeat. */
export interface BridgeRecord extends Heartbeat {
  /** Passes to a bridge that replaces this one. It is empty for a site's first. */
  key: string;
  firstAt: Instant;
  heardAt: Instant;
  /** Since when it has been unable to hear the sensors, though it is online. */
  brokerLostAt?: Instant;
  /** The latest ids of its spool, by which its readings are known. */
  sources: string[];
  /** The latest time that its spool was not empty: how large it grew, and when it last shrank. */
  backlog?: { since: Instant; peak: number; shrunkAt: Instant };
}

/** A report of Zigbee2MQTT on its own state. */
export interface HubRecord extends Position {
  base: string;
  online: boolean;
  /** When this hub was first heard of. Release 0.1 did not note it. */
  firstAt?: Instant;
  /** Set where an earlier report said that it was offline too. */
  offlineSince?: Instant;
}

/** A time in which devices could not be heard: those behind the bridge with this key, or only those under a base topic. */
export interface Outage {
  start: Instant;
  end: Instant;
  bridge?: string;
  base?: string;
}

/** The way from the sensors to the cloud. Read it through core/health, which also understands release 0.1's record. */
export interface Link {
  bridges?: BridgeRecord[];
  hubs?: HubRecord[];
  /** The latest ones that are over. */
  outages?: Outage[];
  /** The latest heartbeat of any bridge; left out until the first. */
  bridge?: Heartbeat & { heardAt: Instant };
  /** The latest report of any hub; left out until the first. */
  hub?: HubRecord;
  /** Since when that bridge has been without its broker. */
  brokerLostAt?: Instant;
  /** When the bridge, its broker or Zigbee2MQTT last came back. */
  restoredAt?: Instant;
}

/** What is known about the Signal service. It is written only when it changes. */
export interface SignalStatus {
  /** A digest of the service's address and account. */
  service: string;
  /** Left out until the service has answered. */
  daemon?: boolean;
  /** The latest check failed or could not be made, so the next tick asks for another. */
  checkAgain?: true;
  /** The UUIDs of recipients, by their address in the config. */
  people?: Record<string, string>;
  /** A digest of the recipients and the period for which the account's contacts were last read. */
  contactsFor?: string;
  rateLimits?: RateLimits;
  /** When the receiver of a daemon's webhook last sent a heartbeat, or was first expected to. */
  receiverAt?: Instant;
}

/** By digest of a recipient's address: when Signal last refused a message to them, and until when it said to wait. */
export type RateLimits = Record<string, { at: Instant; until: Instant }>;

/**
 * The lock on a Signal service that runs one request at a time. The document exists only while an instance holds the
 * lock.
 */
export interface SignalLockRecord {
  until: Instant;
}

/** Recipients whose last message did not get through, by digest of their address; and the Signal service or its receiver if it is down. */
export type DeliveryFailures = Record<string, { text: string; since: Instant; at: Instant; final: boolean }>;

export const FAULT_KINDS = ['bridge', 'hub', 'spool', 'setup', 'forecast', 'delivery', 'set-aside'] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

export interface Fault {
  kind: FaultKind;
  /** A sentence without its full stop. */
  text: string;
  /** Tells it from other faults of its kind, for as long as it lasts. */
  id?: string;
  /** A clause for its all clear. */
  mended?: string;
  /** What a message in the site's language is made from. Release 0.1 stored none. */
  facts?: FaultFacts;
  /** It was open under release 0.1, and shares one incident with the others of its kind that were. */
  joint?: true;
}

export interface FaultStatus {
  faults: Fault[];
  /** Those that ended lately. One that was `dropped` is only no longer watched. */
  mended?: (Fault & { at: Instant; dropped?: true })[];
}

/** What the tick function remembers. It is rewritten at least every five ticks. */
export interface TickStatus extends FaultStatus {
  at: Instant;
  /** Milliseconds between ticks. */
  every: number;
  /**
   * The faults have changed, and the rules that follow them have yet to be run. If a tick dies before it has run them,
   * this makes the next one do so.
   */
  untold?: true;
  /** A digest of the config that the rules were last matched to, and when. It is `settled` after a second pass. */
  config: { digest: string; at: Instant; settled: boolean; changedAt?: Instant };
}

/** Holds back the messages of a rule, or those about a device, until a moment. */
export interface Mute {
  kind: 'rule' | 'device';
  id: string;
  name: string;
  by: string;
  at: Instant;
  until: Instant;
}
