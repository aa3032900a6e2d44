import type { Instant } from '../duration.ts';
import type { JsonObject } from '../json.ts';
import type { DaySummary } from './summary.ts';

export type DeviceType =
  'CONTACT_SENSOR' | 'TEMPERATURE_SENSOR' | 'MOTION_SENSOR' | 'LEAK_SENSOR' | 'SWITCH' | 'BUTTON' | 'OTHER';

/** Where a message stands among the others of its device. */
export interface Position {
  at: Instant;
  /** The spool that numbered it; left out for a sender without sequence numbers. */
  source?: string;
  /** The sequence number, or else Pub/Sub's message id, padded so that it sorts as text. */
  order: string;
  /** When it was received by the sender's clock. It tells a redelivery from another message with the same number. */
  senderTime?: Instant;
  /** The spool has been seen to use numbers again, as it does on a card that was restored or cloned. */
  rewound?: true;
}

/** What rules need to know of a reading that matters to them. */
export interface Change {
  /**
   * By rule, the number of this change among the device's changes for that rule. A gap tells the rule that it has
   * missed one.
   */
  numbers: Record<string, number>;
  /** The id by which rules knew the device at the time. */
  deviceId?: string;
  /** The rules whose event this is. */
  fires: string[];
  /** The values that it gave to the fields that those rules name. */
  fields: JsonObject;
  online?: boolean;
  /** When the device was heard before this report; null if it never was. Left out if this is no sign of life. */
  heardBefore?: Instant | null;
  /** It arrived after a later reading, so its values held only until that one. */
  overtaken?: true;
  /** The device's `unreadable` record just after this reading. */
  unreadable?: Record<string, Unreadable>;
  recent?: Record<string, RecentValues>;
}

/** Why rules cannot read a field of a device that keeps reporting. */
export interface Unreadable {
  /**
   * `missing`: the messages that should carry it do not. `silent`: only the device's other messages still come.
   * `unusable`: it holds no value. `mismatch`: it holds a value of a kind that the rules can never match.
   */
  cause: 'missing' | 'silent' | 'unusable' | 'mismatch';
  /** The first such message. */
  since: Instant;
  /** Too few such messages have come to be sure. */
  tentative?: true;
  /** The ids of the rules that it affects. */
  rules: string[];
  /** What came in its place: a value, or the names of the fields that the device does have. */
  arrived?: string;
  /** What was probably meant: a field with a similar name or, for a mapped field, another `path`. */
  meant?: string;
}

/** A value that a field had, and when it gave way to the next. */
export type PastValue = [value: number, replacedAt: Instant];

/** The past values that can still be the lowest or the highest of a window, oldest first. */
export interface RecentValues {
  lows: PastValue[];
  highs: PastValue[];
}

/** One message in a device's history. */
export interface Reading extends Position {
  id: string;
  /** The device's `key`. */
  device: string;
  topic: string;
  /** Counts the device's readings from 1, without gaps, in the order they were stored. A late one has an early `at`. */
  n: number;
  /** The usable fields: no nulls and no impossible values. */
  fields: JsonObject;
  /** The payload as it came. */
  raw: string;
  base64?: string;
  /** Cached or retained state, not a new measurement. */
  replay?: true;
  change?: Change;
}

/** The latest state of one device. */
export interface Device {
  /** Never changes, so history follows a rename. It is not the config's key: see `identify`. */
  key: string;
  topic: string;
  /** What it is found by: its current topic, the former ones and, if it is mapped, its personal addresses. */
  topics: string[];
  /** Published by Zigbee2MQTT. */
  zigbee: boolean;
  ieee?: string;
  model?: string;
  /** Zigbee2MQTT no longer lists it. */
  removed?: true;
  type: DeviceType;
  /** The last good value of every field. */
  fields: JsonObject;
  /** When each field took its present value. */
  changedAt: Record<string, Instant>;
  /** The last real report; left out if there has been none. */
  heardAt?: Instant;
  /** Zigbee2MQTT's `last_seen`, by the Pi's clock. */
  lastSeen?: Instant;
  /** The last message that was a whole JSON object. */
  objectAt?: Instant;
  /** When the last reading reached the cloud. */
  storedAt: Instant;
  /** The position of the newest reading. */
  position?: Position;
  /** For a device with several topics, the position of the newest reading on each. */
  positions?: Record<string, Position>;
  /** Left out unless the device reports its availability. */
  availability?: Position & { online: boolean };
  /** How many readings there are: the `n` of the one stored last. */
  count: number;
  /** How many changes there have been for each rule. */
  changes: Record<string, number>;
  /** It has been seen to send a measurement only when that changes. */
  sendsChanges?: true;
  /** By field, why rules cannot read it. */
  unreadable?: Record<string, Unreadable>;
  /** By field, what rules that watch for a rise or a fall need of its past. */
  recent?: Record<string, RecentValues>;
  /** The reading stored last, which saves listeners a read; left out if it is large. */
  last?: Reading;
  /** The summary of the newest day with readings. It moves to the summaries collection when a later day begins. */
  today?: DaySummary;
}
