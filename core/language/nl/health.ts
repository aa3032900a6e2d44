import type { Quantity } from '../../weather/forecast.ts';
import type { FaultWords, HealthWords } from '../types.ts';

const QUANTITIES: Record<Quantity, string> = {
  temperature: 'de temperatuur',
  wind: 'de wind',
  wind_gust: 'windstoten',
};

const bridge = (where?: string): string => (where === undefined ? 'bridge' : `bridge op ${where}`);
const unwatched = (where?: string): string =>
  where === undefined ? 'er wordt geen enkele sensor bewaakt' : 'de sensoren daar worden niet bewaakt';

export const health: HealthWords = {
  kinds: {
    bridge: { broken: 'De bridge is offline', mended: 'de bridge is weer online' },
    hub: { broken: 'Zigbee2MQTT is offline', mended: 'Zigbee2MQTT is weer online' },
    spool: { broken: 'De bridge meldt een storing', mended: 'de bridge meldt geen storingen meer' },
    setup: { broken: 'De bridge is verkeerd ingesteld', mended: 'de bridge is goed ingesteld' },
    forecast: { broken: 'Er is geen actuele weersverwachting', mended: 'de weersverwachting is weer actueel' },
    delivery: { broken: 'Berichten kunnen niet worden bezorgd', mended: 'er mislukken geen berichten meer' },
    'set-aside': { broken: 'Er zijn berichten apart gezet', mended: 'er staan geen berichten meer apart' },
  },
  names: { silent: 'Stille sensor', battery: 'Batterij bijna leeg', blind: 'Blinde regel' },
  templates: { silent: '{{reason}}. Controleer de batterij en het bereik.', allClear: 'Weer in orde: {{reason}}.' },
  blindRules: (rules, count) =>
    `${count > 1 ? `De regels ${rules} zijn` : rules ? `De regel ${rules} is` : 'Een regel is'} blind`,
  unusable: (name, arrived, field) => `${name} stuurt ${arrived} als "${field}", en dat is geen bruikbare waarde`,
  mismatch: (name, arrived, field) =>
    `${name} stuurt ${arrived} als "${field}", en daar kan de regel nooit op reageren`,
  missing: (name, field, others) =>
    `${name} meldt zich steeds zonder "${field}"${others ? ` (wel met ${others})` : ''}`,
  fixes: {
    unusable: 'Controleer de sensor, of "values" en "range" van het veld in de configuratie',
    mismatch: 'Pas aan wat de regel vraagt, of vertaal de waarde met "values" onder "fields" van het apparaat',
    missing: 'Controleer de sensor, en de naam en het topic van het veld',
  },
  fixSpelling: (meant) => `Schrijf "${meant}" als dat veld bedoeld is`,
  readable: (name, field) => `geen regel is nog blind voor "${field}" van ${name}`,
};

export const faults: FaultWords = {
  bridgeOffline: (since, where) =>
    `De ${bridge(where)} is offline sinds ${since}, dus ${unwatched(where)}. Controleer de stroom en het netwerk van de Pi`,
  brokerLost: (where) =>
    `De ${bridge(where)} kan de MQTT-broker niet bereiken, dus ${unwatched(where)}. Controleer Mosquitto`,
  bridgeBack: (where) => `de ${bridge(where)} is weer online`,
  reportOn: (where, report) => `Op ${where}: ${report}`,
  reportOver: (report, where) => `de ${bridge(where)} meldt niet langer "${report}"`,
  hubOn: (base, name) => `${base} op ${name}`,
  hubOffline: (since, where) =>
    where === undefined
      ? `Zigbee2MQTT is offline sinds ${since}, dus er wordt geen enkele Zigbee-sensor bewaakt`
      : `Zigbee2MQTT (${where}) is offline sinds ${since}, dus ${unwatched(where)}`,
  hubBack: (hub) => `${hub} is weer online`,
  sharedBroker: (names) =>
    `Twee bridges, op ${names}, zijn met dezelfde MQTT-broker verbonden, dus metingen en opdrachten komen dubbel aan. Dat is niet de bedoeling: zet er één uit`,
  sharedBrokerOver: 'elke broker heeft weer één bridge',
  missingTopics: (topics) =>
    `De configuratie op de Pi mist wat die in de cloud nodig heeft: ${topics}. Kopieer de huidige configuratie naar de Pi`,
  missingTopicsOver: 'de configuratie op de Pi heeft elk topic dat de cloud nodig heeft',
  noForecast: (errors = 'de functie die de verwachting ophaalt, draait niet') =>
    `Er is geen actuele weersverwachting, dus er kan niet voor regen worden gewaarschuwd: ${errors}`,
  noQuantity: (quantity, errors = 'geen van de weerdiensten levert die') =>
    `Er is geen actuele verwachting voor ${QUANTITIES[quantity]}, dus daarvoor kan niet worden gewaarschuwd: ${errors}`,
  quantityBack: (quantity) => `de verwachting voor ${QUANTITIES[quantity]} is weer actueel`,
  over: (text) => `dit is voorbij: "${text}"`,
  setAside: (reason) => `Een bericht kon niet worden verwerkt: ${reason}. "hatchwatch replay" toont zulke berichten`,
};
