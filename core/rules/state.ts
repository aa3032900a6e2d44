// All that one running copy of a rule remembers. Timers are part of it, so a restart loses none.
import { digest } from '../digest.ts';
import type { Instant } from '../duration.ts';
import type { Incident, Truth } from '../records.ts';
import type { Span } from '../weather/forecast.ts';
import type { DeviceFacts, Reason, SharedFact } from './conditions/types.ts';
import type { Phase } from './phases.ts';

/** One running copy of a rule: the rule itself or, for an `each` rule, its copy for one device. */
export interface Instance {
  rule: string;
  /** The device's id. */
  device?: string;
  /** For a health rule, the fault or the field that this copy is about. */
  part?: string;
}

export function instanceId({ rule, device, part }: Instance): string {
  return digest(JSON.stringify(part === undefined ? [rule, device] : [rule, device, part]));
}

/** The id of the device that a rule calls by this name. */
export function idOf({ device }: Pick<Instance, 'device'>, reference: string): string {
  return reference === 'each' ? (device ?? reference) : reference;
}

/** How far a rule has read the numbered changes of one device. */
export interface Bookmark {
  /** The stored device; left out while there is none. */
  key?: string;
  /** The number of the last change taken in. */
  seen: number;
  /** The time of the latest change taken in. */
  latestAt?: Instant;
  /** When the name last stopped meaning the stored device that it meant before, as after an edit of its topic. */
  replacedAt?: Instant;
}

/** Something that a rule has learnt of one device at one moment. What it leaves out stays as it was. */
export interface HistoryEntry extends Partial<Omit<DeviceFacts, 'heardAt'>> {
  at: Instant;
  /** The name the rule uses. */
  device: string;
  /** When the device was last heard before this report; null if it never was. */
  heardBefore?: Instant | null;
  /** It matched an event rule's trigger, and has not fired the rule yet. */
  event?: true;
  /** The rule has yet to be judged at this moment. */
  unjudged?: true;
}

export interface HeldRain {
  /** The verdict that counts. */
  value: Truth;
  /** Since when the forecast has said otherwise. */
  differsSince?: Instant;
  lenient: boolean;
}

/** Where the state machine stands. */
export interface Judgement {
  phase: Phase;
  /** When the phase's `for` or `clear_for` began. */
  since?: Instant;
  /** What went wrong and is not yet known to be right again, as `subjectOf` names it. */
  involved: string[];
  /** The episode that is under way, or has ended unconfirmed. `heldSince` is when `when` began to hold. */
  episode?: { began: Instant; heldSince: Instant; ended?: Instant };
  /** By `rainKey`. */
  rain?: Record<string, HeldRain>;
}

/** The recent past, kept so that a late reading can be judged at its own time. */
export interface History {
  /** In time order. */
  entries: HistoryEntry[];
  /** Each change of judgement, in time order. The last is the present one. */
  judgements: { at: Instant; judgement: Judgement }[];
  /** Older entries and judgements have been merged or dropped. */
  completeFrom?: Instant;
  /** The moment that the present judgement is for. */
  judgedAt?: Instant;
  /** The latest moment ever judged. It is ahead of `judgedAt` while a backlog is being worked through. */
  reached?: Instant;
  /** When the passing of time alone may next change the judgement. */
  timerAt?: Instant;
}

export interface Recipient {
  /** A phone number, a group id or an address on a channel. */
  to: string;
  /** The keys of `recipients` that it was addressed under. */
  audiences: string[];
}

/** A message that a rule wants sent. */
export interface Notice {
  id: string;
  /** Rises with each notice of an instance. */
  rank: number;
  kind: 'alert' | 'resolved' | 'summary';
  text: string;
  recipients: Recipient[];
  incident?: string;
  /** As in `OpenIncident`. */
  firstIncident?: string;
}

/** How far an incident has come through its stages, each of which is known by its `stageKey`. */
export interface StageProgress {
  /** Those that were sent or passed over. */
  reached: string[];
  /** The rule's stages when the incident was last looked at, by which an edit is noticed. */
  known: string[];
  /** A digest of the commands that each stage has sent. */
  commanded: Record<string, string>;
  /** When the current stage was last due. */
  sentAt?: Instant;
  /** How often it has been repeated. */
  repeats: number;
}

/** What people have been told of one episode. */
export interface OpenIncident {
  incident: Incident;
  episode: NonNullable<Judgement['episode']>;
  /** Why `when` last held. */
  reasons: Reason[];
  /** Everyone who is owed the all clear. */
  told: Recipient[];
  /** The keys of `recipients` that its messages have gone to. */
  audiences: string[];
  /** The ids of devices that the all clear also names, from incidents that this one took over from. */
  inherited?: string[];
  /** The id of the first of the incidents that this one took over from. */
  firstIncident?: string;
  /** What `after` counts from: when the incident became known, which for a late reading is after it began. */
  liveSince?: Instant;
  stages: StageProgress;
  /** Send the current stage when a snooze, a mute or quiet hours are over. */
  remind?: boolean;
  /** The audiences of stages that a mute or quiet hours held back. They get the next message too. */
  passedOver?: string[];
  /** The latest acknowledgements and snoozes applied, so that a redelivered one is not applied again. */
  actions: string[];
}

/** An all clear that waits for a backlog, a mute or quiet hours to end. */
export interface HeldAllClear extends Omit<Notice, 'id' | 'rank' | 'kind'> {
  /** The ids of the devices that it is about. */
  devices: string[];
  /** It is the only message of its rule, and not the end of a warning. */
  standalone?: true;
  /** The incident was muted when it ended, so this all clear is held as long as any one of its devices is muted. */
  underMute?: true;
}

/** What began and ended before anyone could be told. */
export interface Missed {
  count: number;
  from: Instant;
  to: Instant;
  devices: string[];
  /** When this last grew. */
  notedAt: Instant;
}

export interface RuleState extends Instance {
  id: string;
  /** When it first ran. */
  since: Instant;
  /** The last number given to an incident, message or command. */
  serial: number;
  /** A digest of the rule as it was last run, with the one that it replaced and when. */
  revision?: { digest: string; replaced?: string; at: Instant };
  /** By the name the rule uses. */
  bookmarks: Record<string, Bookmark>;
  history: History;
  open?: OpenIncident;
  /** The latest episodes that have an incident, so that judging their time again makes no second one. */
  recorded: Span[];
  allClear?: HeldAllClear;
  missed?: Missed;
  /** Old readings are arriving. `lag` is how far behind they were when they last caught up noticeably. */
  backlog?: { since: Instant; lag: number };
  /** When an event rule last fired. */
  firedAt?: Instant;
  /** The rule, or the device or fault that it ran for, has been gone since then. */
  retiredAt?: Instant;
  /** When to run again even if nothing happens; left out if never. */
  wakeAt?: Instant;
  follows: SharedFact[];
}

export function initialState({ rule, device, part }: Instance, now: Instant): RuleState {
  return {
    id: instanceId({ rule, device, part }),
    rule,
    device,
    part,
    since: now,
    serial: 0,
    bookmarks: {},
    history: {
      entries: [],
      judgements: [],
      completeFrom: undefined,
      judgedAt: undefined,
      reached: undefined,
      timerAt: undefined,
    },
    recorded: [],
    follows: [],
    // V8 copies an object many times faster if no key is added afterwards, and every step copies this one.
    revision: undefined,
    open: undefined,
    allClear: undefined,
    missed: undefined,
    backlog: undefined,
    firedAt: undefined,
    retiredAt: undefined,
    wakeAt: undefined,
  };
}

/** Whether a step changed something that has to be stored. That time has passed need not be. */
export function differs(before: RuleState, after: RuleState): boolean {
  const essence = ({ history: { judgedAt, reached, ...history }, ...rest }: RuleState): string =>
    JSON.stringify(
      Object.entries({ ...rest, ...history })
        .filter(([, value]) => value !== undefined)
        .sort(([a], [b]) => (a < b ? -1 : 1)),
    );
  return essence(before) !== essence(after);
}
