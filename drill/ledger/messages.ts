import { BACKUP } from '../site.ts';
import { dueAtFallback, dueMessages } from './due-messages.ts';
import type { Breach, Delivered, Evidence } from './evidence.ts';

/** The ways in which a send is cut off in flight. Only these excuse a duplicate. */
export const CAUSES = {
  withheld: 'Signal withheld its answer',
  killed: 'the sender was killed',
  firestore: 'Firestore was unreachable',
};
export type Cause = keyof typeof CAUSES;

/** Milliseconds after a delivery in which its sender may still be recording it. */
const RECORDING = 2000;
/** Milliseconds by which the drill's own observations can be off: it notes a delivery when it gets round to it. */
const SLACK = 250;

export interface MessageAudit {
  breaches: Breach[];
  due: number;
  excused: Record<Cause, number>;
  /** Milliseconds from falling due to the first delivery, for each message. */
  delays: number[];
  /** When the oldest message that has not been delivered fell due. Infinity if there is none. */
  missingSince: number;
}

function cutOff({ at, askedAt = at, sender, unanswered }: Delivered, { kills, faults }: Evidence): Cause | undefined {
  const inFlight = ({ from, to }: { from: number; to: number }): boolean =>
    from <= at + RECORDING && to >= askedAt - SLACK;
  const maySend = (target: string): boolean => (sender ? target === sender : /^(alert|tick)-/.test(target));
  if (unanswered) return 'withheld';
  if (kills.some((kill) => maySend(kill.target) && inFlight(kill))) return 'killed';
  return faults.some((fault) => fault.target === 'firestore' && inFlight(fault)) ? 'firestore' : undefined;
}

/** Leaves out a note that the message is late. Both members of a list have the same level, so it is named once. */
function plain(text: string): string {
  return text.replace(/\n\(Delayed: [^\n]*\)$/, '').replace(/ (-?\d+) and \1$/, ' $1');
}

function keyOf({ to, text }: { to: string; text: string }): string {
  return `"${plain(text)}" to ${to}`;
}

export function auditMessages(evidence: Evidence): MessageAudit {
  const certain = dueMessages(evidence);
  const copied = new Set(evidence.delivered.filter(({ to }) => to === BACKUP).map(({ text }) => plain(text)));
  const all = [...certain, ...dueAtFallback(certain, copied)];
  const due = new Map(all.map((message, place) => [keyOf(message), { ...message, place }]));
  const audit: MessageAudit = {
    breaches: [],
    due: due.size,
    excused: { withheld: 0, killed: 0, firestore: 0 },
    delays: [],
    missingSince: Infinity,
  };
  const breach = (check: Breach['check'], detail: string): void => void audit.breaches.push({ check, detail });
  const lastCopy = new Map<string, Delivered>();
  const reached = new Map<string, { place: number; key: string }>();

  for (const message of evidence.delivered) {
    const key = keyOf(message);
    const wanted = due.get(key);
    if (!wanted) {
      breach('false', `${key} was never due`);
      continue;
    }
    if (message.at < wanted.from - SLACK) breach('false', `${key} came ${wanted.from - message.at} ms early`);

    // Each further copy needs the one before it to have been cut off.
    const before = lastCopy.get(key);
    const cause = before && cutOff(before, evidence);
    lastCopy.set(key, message);
    if (!before) audit.delays.push(message.at - wanted.from);
    else if (cause) audit.excused[cause] += 1;
    else
      breach(
        'duplicate',
        `${key} came from ${before.sender ?? 'a function'} at ${before.at}, and again at ${message.at}`,
      );

    // This holds for copies too: a warning repeated after its all clear would be false.
    if (wanted.rule === undefined) continue;
    const lane = `${wanted.rule} ${wanted.to}`;
    const furthest = reached.get(lane);
    if (furthest && furthest.place > wanted.place) breach('overtaken', `${key} came after ${furthest.key}`);
    else reached.set(lane, { place: wanted.place, key });
  }
  for (const [key, { from }] of due) {
    if (lastCopy.has(key)) continue;
    breach('missed', key);
    audit.missingSince = Math.min(audit.missingSince, from);
  }
  return audit;
}
