import { MINUTE } from '../../../core/duration.ts';
import { CARETAKER, siteConfig, siteFile } from '../../support/site-config.ts';
import { startSite } from '../../support/virtual-cloud.ts';

const inLanguage = (language) => ({ site: { ...siteFile().site, language }, health: { notify: 'caretaker' } });
const beat = (site, problems) => site.ingest({ heartbeat: { every: 10 * MINUTE, broker: true, spooled: 0, problems } });

test("a bridge's report is told in Dutch, answered in Dutch, and cleared in German after a change", async () => {
  const site = await startSite(inLanguage('nl'));
  await beat(site, ["The bridge's disk is full."]);
  await site.pass(MINUTE);
  site.signal.reply({ from: CARETAKER, text: 'Bevestigd' });
  await site.pass(MINUTE);
  site.config = siteConfig(inLanguage('de'));
  await site.restart();
  await site.pass(2 * MINUTE);
  await beat(site, []);
  await site.pass(MINUTE);

  expect(site.texts()).toEqual([
    'De schijf van de bridge is vol.',
    expect.stringContaining('Bevestigd: De bridge meldt een storing.'),
    'Entwarnung: die Bridge meldet nicht mehr "Der Datenträger der Bridge ist voll".',
  ]);
  expect(await site.incidents()).toMatchObject([
    { title: 'The bridge reports a fault', summary: "The bridge's disk is full", acknowledged: {} },
  ]);
});
