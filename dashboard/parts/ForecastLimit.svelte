<!-- The coming hours of temperature, wind or gusts, against one limit that a rule asks about. -->
<script lang="ts">
  import { HOUR } from '../../core/duration.ts';
  import type { ForecastLimit, ForecastView } from '../../core/wire.ts';
  import { clock } from '../state/clock.svelte.ts';
  import { describeLimit, sayQuantity } from '../words/forecast-limits.ts';
  import Emblem from './Emblem.svelte';
  import HourMarks from './HourMarks.svelte';

  const { limit, forecast }: { limit: ForecastLimit; forecast: ForecastView } = $props();

  const words = $derived(describeLimit(limit, forecast, clock.now, clock.calendar));
  const length = $derived(words.until - clock.now);
  const levels = $derived([limit.above, limit.below].filter((level) => level !== undefined));
  const values = $derived([...levels, ...words.slots.map(({ value }) => value)]);
  const least = $derived(Math.min(...values));
  const range = $derived(Math.max(...values) - least || 1);
  const step = $derived(([3, 6].find((hours) => length <= 4 * hours * HOUR) ?? 12) * HOUR);
  const ticks = $derived(clock.calendar.ticks(clock.now + length / 6, words.until - length / 14, step));
  const icon = $derived(limit.quantity === 'temperature' ? 'thermometer' : 'wind');
  const across = (time: number): string => `${(100 * time) / length}%`;
  const up = (value: number): string => `${5 + (90 * (value - least)) / range}%`;
</script>

<section class="card padded" aria-label={words.text}>
  <div class="head">
    {#if words.kind === 'unknown'}
      <Emblem icon="question" tone="warn" />
    {:else}
      <Emblem {icon} tone={words.kind === 'reached' ? 'info' : 'plain'} />
    {/if}
    <div>
      <h2>{words.text}</h2>
      <p class="note">{words.detail}</p>
    </div>
  </div>
  {#if words.slots.length > 0}
    <div class="strip" role="img" aria-label="{words.text}. {words.detail}.">
      <HourMarks {ticks} {length} />
      {#each levels as level, index (index)}<span class="level" style:bottom={up(level)}></span>{/each}
      {#each words.slots as { start, end, value, reached } (end)}
        <i
          class:reached
          title="{clock.calendar.format(start)}: {sayQuantity(limit.quantity, value)}"
          style:left={across(start - clock.now)}
          style:width={across(end - start)}
          style:bottom={up(value)}
        ></i>
      {/each}
    </div>
  {/if}
</section>

<style>
  .head {
    align-items: center;
    display: flex;
    gap: 0.8rem;
  }

  .strip {
    height: 3.25rem;
    margin-block: 0.8rem 1.5rem;
    position: relative;
  }

  .level {
    border-top: 1px dashed var(--info);
    position: absolute;
    width: 100%;
  }

  i {
    background: var(--edge);
    border-radius: 0.2rem;
    height: 0.2rem;
    position: absolute;
    translate: 0 50%;
  }

  .reached {
    background: var(--rain);
    height: 0.45rem;
  }
</style>
