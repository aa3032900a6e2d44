<script lang="ts">
  import { HOUR, MINUTE } from '../../core/duration.ts';
  import { clock } from '../state/clock.svelte.ts';
  import { live } from '../state/live.svelte.ts';
  import { sayNumber } from '../words/fields.ts';
  import { bars, believedSlots, describeRain, STRIP_LENGTH, type Bar } from '../words/rain.ts';
  import Emblem from './Emblem.svelte';
  import HourMarks from './HourMarks.svelte';

  const LOOKS = {
    unknown: { icon: 'question', tone: 'warn' },
    dry: { icon: 'sun', tone: 'plain' },
    coming: { icon: 'rain', tone: 'info' },
    raining: { icon: 'rain', tone: 'info' },
  } as const;
  /** Millimetres per hour at which a bar has its full height. */
  const DOWNPOUR = 8;

  const slots = $derived(believedSlots(live.forecast, clock.now));
  const words = $derived(describeRain(slots, clock.now, clock.calendar));
  const strip = $derived(bars(slots, clock.now));
  const ticks = $derived(clock.calendar.ticks(clock.now + 35 * MINUTE, clock.now + STRIP_LENGTH - 15 * MINUTE, HOUR));
  // The square root keeps drizzle visible beside a downpour.
  const height = ({ rate }: Bar): string => `${Math.max(12, 100 * Math.sqrt(Math.min(1, rate / DOWNPOUR)))}%`;
  const say = ({ start, kind, rate }: Bar): string =>
    `${clock.calendar.format(start)}: ${kind === 'wet' ? `${sayNumber(rate)} mm an hour` : kind}`;
</script>

<section class="card padded" aria-label="Rain">
  <div class="head">
    <Emblem {...LOOKS[words.kind]} />
    <div>
      <h2>{words.text}</h2>
      <p class="note">{words.detail}</p>
    </div>
  </div>
  <div class="strip" role="img" aria-label="The next four hours. {words.text}. {words.detail}.">
    <HourMarks {ticks} length={STRIP_LENGTH} />
    {#each strip as bar, index (index)}
      <i
        class={bar.kind}
        class:hatched={bar.kind === 'unknown'}
        title={say(bar)}
        style:height={bar.kind === 'wet' ? height(bar) : undefined}
      ></i>
    {/each}
  </div>
  <div class="spread fine">
    <p class="cluster key">
      <i class="wet"></i>Rain <i class="dry"></i>Dry <i class="hatched"></i>Not known
    </p>
    <p class="cluster">
      {#each live.forecast?.sources ?? [] as { attribution }, index (index)}
        <a href={attribution.url} target="_blank" rel="noreferrer">{attribution.text}</a>
      {/each}
    </p>
  </div>
</section>

<style>
  .head {
    align-items: center;
    display: flex;
    gap: 0.8rem;
  }

  .strip {
    align-items: end;
    display: flex;
    gap: 0.35%;
    height: 3.75rem;
    margin-block: 0.8rem 2.1rem;
    position: relative;

    > i {
      flex: 1;
      position: relative;
    }
  }

  i {
    border-radius: 0.2rem;
  }

  .wet {
    background: var(--rain);
  }

  .dry {
    background: var(--edge);
    height: 0.2rem;
  }

  .unknown {
    height: 100%;
  }

  .key {
    gap: 0.35rem;

    i {
      width: 0.8rem;

      & + i {
        margin-left: 0.5rem;
      }
    }

    i:not(.dry) {
      height: 0.8rem;
    }
  }

  a {
    color: inherit;
    padding-block: 0.2rem;
  }
</style>
