<!-- The lines and times along a strip of forecast that starts now. The strip must be positioned. -->
<script lang="ts">
  import type { Duration, Instant } from '../../core/duration.ts';
  import { clock } from '../state/clock.svelte.ts';

  const { ticks, length }: { ticks: Instant[]; length: Duration } = $props();
</script>

{#each ticks as at (at)}
  <span class="tick" style:left="{(100 * (at - clock.now)) / length}%">
    <b class="fine">{clock.calendar.format(at)}</b>
  </span>
{/each}
<b class="fine now">Now</b>

<style>
  .tick {
    border-left: 1px solid var(--line);
    height: 100%;
    position: absolute;
  }

  b {
    font-weight: 400;
    position: absolute;
    top: calc(100% + 0.3rem);
    translate: -50%;
    white-space: nowrap;
  }

  .now {
    color: var(--ink);
    font-weight: 600;
    translate: none;
  }
</style>
