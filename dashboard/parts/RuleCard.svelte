<script lang="ts">
  import { plural } from '../../core/text.ts';
  import { clock } from '../state/clock.svelte.ts';
  import { live } from '../state/live.svelte.ts';
  import { link } from '../state/router.svelte.ts';
  import { mostPressingFirst, STATUSES, wordsFor, type ShownRule } from '../words/rules.ts';
  import Badge from './Badge.svelte';
  import Capped from './Capped.svelte';
  import Conditions from './Conditions.svelte';
  import MuteControl from './MuteControl.svelte';

  /** `activity` is left out until it has been counted. */
  const { rule, activity }: { rule: ShownRule; activity?: string } = $props();
  const { title, text } = $derived(wordsFor(rule));
  const instances = $derived(mostPressingFirst(rule.instances));
  const [worst] = $derived(instances);
  const shown = $derived(instances.filter(({ device, status }) => status !== 'quiet' || (!device && !rule.health)));
  const mute = $derived(live.muteOf({ kind: 'rule', id: rule.id }));
  const watched = $derived(new Set(instances.flatMap(({ device }) => device ?? [])).size);
  const facts = $derived([
    mute && `Muted until ${clock.sayTime(mute.until)} by ${mute.by}`,
    watched > 0 && `Watches ${plural(watched, 'device')}`,
    instances.length === 0 && 'Watches no device, because none has sent its field',
    activity,
  ]);
</script>

<li class="stack">
  <div>
    <div class="spread head">
      <h3>{title}</h3>
      <div class="cluster">
        {#if mute}<Badge text="Muted" tone="warn" />{/if}
        <Badge {...worst ? STATUSES[worst.status] : { text: 'No devices', tone: 'plain' }} />
      </div>
    </div>
    <p class="note">{text}</p>
  </div>
  <Capped items={shown} size={3}>
    {#snippet children(some: typeof shown)}
      {#each some.filter(({ trace, device, incident, blind }) => trace ?? device ?? incident ?? blind) as instance, index (index)}
        <div>
          {#each instance.blind ?? [] as cause, at (at)}<p class="warn blind">{cause}</p>{/each}
          {#if instance.trace}<Conditions traces={[instance.trace]} />
          {:else if instance.device}<p class="note">{live.nameOf(instance.device)}</p>{/if}
          {#if instance.incident}<a class="more" href={link('incidents', instance.incident)}>See the incident</a>{/if}
        </div>
      {/each}
    {/snippet}
  </Capped>
  <div class="spread foot">
    <p class="fine">{facts.filter(Boolean).join(' · ')}</p>
    {#if !rule.health}<MuteControl kind="rule" id={rule.id} name={rule.name} />{/if}
  </div>
</li>

<style>
  li {
    --gap: 0.6rem;
  }

  .head {
    align-items: start;
    flex-wrap: nowrap;
    margin-bottom: 0.2rem;

    .cluster {
      flex: none;
      justify-content: end;
      max-width: 60%;
    }
  }

  .blind {
    background: var(--tone-soft);
    border-radius: 0.625rem;
    color: var(--tone);
    font-size: var(--text-s);
    margin-bottom: 0.5rem;
    padding: 0.5rem 0.75rem;
  }

  .foot {
    align-items: baseline;

    p {
      flex: 1 1 10rem;
    }
  }

  a {
    margin-top: 0.5rem;
  }
</style>
