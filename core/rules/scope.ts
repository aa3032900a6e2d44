// What a rule's conditions see at a moment, which may lie in the past.
import type { Instant } from '../duration.ts';
import { outagesFor } from '../health/outages.ts';
import { own } from '../json.ts';
import { outlookOf, type Forecast, type Outlook } from '../weather/forecast.ts';
import { BACKLOG_AGE } from './arrivals.ts';
import { factsOf } from './changes.ts';
import type { DeviceFacts, Scope } from './conditions/types.ts';
import { factsAfter, heardAtFrom, type Facts } from './history.ts';
import { needsOf } from './needs.ts';
import { idOf } from './state.ts';
import type { Step, World } from './step.ts';
import { owesReport } from './watched-devices.ts';

type Seen = Pick<Step, 'rule' | 'world' | 'devices' | 'state'>;

function forecastAt({ forecast, pastForecasts, now }: World, at: Instant): Forecast | undefined {
  if (at >= now || (forecast && forecast.polledAt <= at)) return forecast;
  return pastForecasts?.findLast(({ polledAt }) => polledAt <= at) ?? (now - at <= BACKLOG_AGE ? forecast : undefined);
}

function scopeOf({ world, devices, state }: Seen, at: Instant, factsFor: (reference: string) => DeviceFacts): Scope {
  const { config, link, faults, now } = world;
  let outlook: Outlook | undefined;
  return {
    at,
    config,
    faults,
    part: state.part,
    since: state.since,
    outlook: () => (outlook ??= outlookOf(forecastAt(world, at), at, config.weather)),
    device(reference) {
      const id = idOf(state, reference);
      const { name = id, device } = devices.get(reference) ?? {};
      const { fields, online, onlineAt, heardAt, unreadable, recent } = factsFor(reference);
      return {
        id,
        name,
        owesReport: owesReport(config, id, device),
        replacedAt: own(state.bookmarks, reference)?.replacedAt,
        fields,
        online,
        onlineAt,
        heardAt,
        unreadable,
        recent,
      };
    },
    outagesOf(reference) {
      const device = devices.get(reference)?.device;
      const topic = device?.topic ?? own(config.devices, idOf(state, reference))?.topic ?? '';
      return outagesFor(link, config, { topic, source: device?.position?.source }, now);
    },
  };
}

/** The scope at a moment of the history. `facts` are those after the entries before `index`. */
export function scopeInHistory(step: Seen, at: Instant, index: number, facts?: Facts): Scope {
  const { entries } = step.state.history;
  const known = facts ?? factsAfter(entries.slice(0, index));
  return scopeOf(step, at, (reference) => {
    const { fields = {}, online, onlineAt, unreadable, recent } = known.get(reference) ?? {};
    const heardAt = heardAtFrom(entries, index, reference, step.devices.get(reference)?.device?.heardAt);
    return { fields, heardAt, online, onlineAt, unreadable, recent };
  });
}

/** The scope with every device as it is stored now. Unlike the history, it has the latest values even if they altered no verdict. */
export function presentScope(step: Seen): Scope {
  const { devices } = needsOf(step.rule);
  return scopeOf(step, step.world.now, (reference) =>
    factsOf(step.devices.get(reference)?.device, devices.get(reference) ?? []),
  );
}
