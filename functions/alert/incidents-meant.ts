// Which open incidents a reply is about when it quotes none. An incident's `told` says whom its warnings were made for,
// and only the outbox knows whether they arrived, and who got a copy as the fallback.
import { values } from '../../cloud/collection.ts';
import type { Instant } from '../../core/duration.ts';
import { own } from '../../core/json.ts';
import type { Reply } from '../../core/messages.ts';
import type { Incident } from '../../core/records.ts';
import { incidentsFor, writtenAt, type Sender } from '../../core/replies.ts';
import { mayHaveArrivedBy } from '../../core/replies/quotes.ts';
import type { Context } from '../context.ts';

export function isOfFallback({ config }: Context, addresses: string[]): boolean {
  const listed = (config.fallback?.notify ?? []).flatMap((audience) => own(config.recipients, audience) ?? []);
  return listed.some((to) => addresses.includes(to));
}

/** Reads the outbox only where the reply could be about more than one incident. */
export async function incidentsMeant(
  context: Context,
  { reply, at }: { reply: Reply; at: Instant },
  sender: Sender,
  open: Incident[],
): Promise<Incident[]> {
  const told = incidentsFor(reply, sender, open, at);
  const ofFallback = isOfFallback(context, sender.addresses);
  if (!ofFallback && told.length < 2) return told;
  const candidates = ofFallback ? open : told;
  const hadHeardOf = async (incident: Incident): Promise<boolean> => {
    const messages = values(await context.store.outbox.find('ofIncident', [incident.id]));
    const warnings = messages.filter(({ kind, to }) => kind === 'alert' && sender.addresses.includes(to));
    // The messages of a very old incident have expired.
    if (warnings.length === 0) return told.includes(incident);
    return warnings.some((warning) => mayHaveArrivedBy(warning, writtenAt(reply, at)));
  };
  const heard = await Promise.all(candidates.map(hadHeardOf));
  // If no warning has reached the sender, they must have learnt of an incident in another way, so every incident
  // addressed to them counts.
  return heard.includes(true) ? candidates.filter((_, i) => heard[i]) : told;
}
