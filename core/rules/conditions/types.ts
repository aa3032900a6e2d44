import type * as z from 'zod';
import type { Duration, Instant } from '../../duration.ts';
import type { Json, JsonObject } from '../../json.ts';
import type { RecentValues, Unreadable } from '../../readings/types.ts';
import type { FaultStatus, Truth } from '../../records.ts';
import type { Outlook, Span } from '../../weather/forecast.ts';
import type { Wrong } from '../../yaml/values.ts';
import type { Config } from '../types.ts';
import type { BatteryCondition } from './battery.ts';
import type { BlindCondition } from './blind.ts';
import type { CompareCondition } from './compare.ts';
import type { FaultCondition } from './fault.ts';
import type { Finding } from './findings.ts';
import type { ForecastCondition } from './forecast.ts';
import type { RainCondition } from './rain.ts';
import type { SilentCondition } from './silent.ts';
import type { TimeCondition } from './time.ts';
import type { TrendCondition } from './trend.ts';

/** A condition that holds no other. `unmentioned` keeps its devices out of `{{deviceName}}` and `{{value}}`. */
export type Leaf = (
  | CompareCondition
  | TrendCondition
  | SilentCondition
  | RainCondition
  | ForecastCondition
  | TimeCondition
  | FaultCondition
  | BatteryCondition
  | BlindCondition
) & { unmentioned?: true };
export type Condition = Leaf | { type: 'all' | 'any'; of: Condition[] } | { type: 'not'; of: [Condition] };

/** What a rule knows of one device at one moment. It holds only the fields that the rule's conditions asked for. */
export interface DeviceFacts {
  fields: JsonObject;
  online?: boolean;
  /** Since when `online` has been as it is. */
  onlineAt?: Instant;
  heardAt?: Instant;
  unreadable?: Record<string, Unreadable>;
  recent?: Record<string, RecentValues>;
}

/** Data that many rules share. It is loaded only for a rule that needs it. */
export type SharedFact = 'forecast' | 'faults' | 'link' | 'mutes';

/** Everything a condition may look at. */
export interface Scope {
  /** The moment being judged. For a late reading it lies in the past. */
  at: Instant;
  config: Config;
  /** By the name the rule uses, which may be `each`. */
  device(reference: string): DeviceFacts & { id: string; name: string; owesReport?: boolean; replacedAt?: Instant };
  /** The times during which a device could not have been heard, in order and without overlap. */
  outagesOf(reference: string): Span[];
  outlook(): Outlook;
  faults: FaultStatus;
  /** The fault or field that this copy of a health rule is about. */
  part?: string;
  /** When the rule first ran. */
  since: Instant;
  /** Replaces the verdicts on `rain_within` during an episode. The keys come from `rainKey`. */
  heldRain?: Map<string, Pick<LeafVerdict, 'value' | 'finding' | 'until' | 'follows'>>;
}

/** What a rule is waiting for. */
export interface Wait {
  /** The passing of time alone changes nothing before this. */
  until: Instant;
  /** A change in one of these may. */
  follows: SharedFact[];
}

/** One fact behind a verdict. It is plain data, so that it can be stored, and reason-words.ts puts it into words. */
export interface Reason {
  finding: Finding;
  device?: { id: string; name: string };
  unmentioned?: true;
}

/** The verdict on one leaf, for one of its devices. */
export interface LeafVerdict extends Wait, Reason {
  leaf: Leaf;
  value: Truth;
  /** The name of the device that this one is compared with. */
  otherName?: string;
}

/** The verdict on `all`, `any` or `not`, or on a list of devices, which counts as `any`. */
export interface GroupVerdict extends Wait {
  group: 'all' | 'any' | 'not' | 'list';
  value: Truth;
  children: Verdict[];
}

export type Verdict = LeafVerdict | GroupVerdict;

/** A field that a condition reads. */
export interface FieldNeed {
  /** The name the rule uses. */
  device: string;
  field: string;
  /** The condition compares a number. */
  numeric?: boolean;
  /** False for a value of a kind that the condition can never match. */
  accepts?: (value: Json) => boolean;
  /** The condition looks this far back at the field's lowest and highest values. */
  window?: Duration;
  /** A device may lack the field without the rule being blind. */
  optional?: boolean;
}

/** The data that a condition is given, in the cloud and in a simulation alike. It gets nothing else. */
export interface LeafNeeds {
  fields?: FieldNeed[];
  shared?: SharedFact[];
}

/** A device going from one state to the next. */
export interface DeviceChange {
  id: string;
  before: DeviceFacts;
  after: DeviceFacts;
  at: Instant;
  config: Config;
}

/** What one kind of condition means. */
export interface LeafKind<C extends Leaf> {
  needs(condition: C): LeafNeeds;
  evaluate(condition: C, scope: Scope): Verdict;
  /** Whether a reading can alter the verdict. One that alters none wakes no rule. */
  affectedBy?(condition: C, change: DeviceChange): boolean;
}

/** How one kind of condition is written in a config. */
export interface LeafSyntax<Keys extends z.ZodRawShape> {
  /** Every key that it takes besides `device`. */
  keys(device: z.ZodType<string>): Keys;
  /** The keys by which it is recognised. */
  marks: string[];
  aboutDevices: boolean;
  read(raw: Partial<z.output<z.ZodObject<Keys>>>, devices: string[]): Leaf | Wrong;
}
