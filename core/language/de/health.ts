import type { Quantity } from '../../weather/forecast.ts';
import type { FaultWords, HealthWords } from '../types.ts';

const FORECASTS: Record<Quantity, string> = {
  temperature: 'Temperaturvorhersage',
  wind: 'Windvorhersage',
  wind_gust: 'Böenvorhersage',
};

const bridge = (where?: string): string => (where === undefined ? 'Bridge' : `Bridge auf ${where}`);
const unwatched = (where?: string): string =>
  where === undefined ? 'wird kein Sensor überwacht' : 'werden die Sensoren dort nicht überwacht';

export const health: HealthWords = {
  kinds: {
    bridge: { broken: 'Die Bridge ist offline', mended: 'die Bridge ist wieder online' },
    hub: { broken: 'Zigbee2MQTT ist offline', mended: 'Zigbee2MQTT ist wieder online' },
    spool: { broken: 'Die Bridge meldet eine Störung', mended: 'die Bridge meldet keine Störungen mehr' },
    setup: { broken: 'Die Bridge ist falsch eingerichtet', mended: 'die Bridge ist richtig eingerichtet' },
    forecast: { broken: 'Es gibt keine aktuelle Vorhersage', mended: 'die Vorhersage ist wieder aktuell' },
    delivery: { broken: 'Nachrichten können nicht zugestellt werden', mended: 'keine Nachricht schlägt mehr fehl' },
    'set-aside': { broken: 'Nachrichten wurden beiseitegelegt', mended: 'es ist keine Nachricht mehr beiseitegelegt' },
  },
  names: { silent: 'Stiller Sensor', battery: 'Schwache Batterie', blind: 'Blinde Regel' },
  templates: { silent: '{{reason}}. Bitte Batterie und Reichweite prüfen.', allClear: 'Entwarnung: {{reason}}.' },
  blindRules: (rules, count) =>
    `${count > 1 ? `Die Regeln ${rules} sind` : rules ? `Die Regel ${rules} ist` : 'Eine Regel ist'} blind`,
  unusable: (name, arrived, field) => `${name} sendet ${arrived} als "${field}", und das ist kein brauchbarer Wert`,
  mismatch: (name, arrived, field) =>
    `${name} sendet ${arrived} als "${field}", und darauf kann die Regel nie zutreffen`,
  missing: (name, field, others) =>
    `${name} meldet sich ständig ohne "${field}"${others ? ` (vorhanden: ${others})` : ''}`,
  fixes: {
    unusable: 'Bitte den Sensor prüfen, oder "values" und "range" des Feldes in der Konfiguration',
    mismatch: 'Bitte die Bedingung der Regel ändern, oder den Wert mit "values" unter "fields" des Geräts übersetzen',
    missing: 'Bitte den Sensor sowie Namen und Topic des Feldes prüfen',
  },
  fixSpelling: (meant) => `Bitte "${meant}" schreiben, falls dieses Feld gemeint ist`,
  readable: (name, field) => `keine Regel ist mehr blind für "${field}" von ${name}`,
};

export const faults: FaultWords = {
  bridgeOffline: (since, where) =>
    `Die ${bridge(where)} ist seit dem ${since} offline, daher ${unwatched(where)}. Bitte Strom und Netzwerk des Pi prüfen`,
  brokerLost: (where) =>
    `Die ${bridge(where)} erreicht den MQTT-Broker nicht, daher ${unwatched(where)}. Bitte Mosquitto prüfen`,
  bridgeBack: (where) => `die ${bridge(where)} ist wieder online`,
  reportOn: (where, report) => `Auf ${where}: ${report}`,
  reportOver: (report, where) => `die ${bridge(where)} meldet nicht mehr "${report}"`,
  hubOn: (base, name) => `${base} auf ${name}`,
  hubOffline: (since, where) =>
    where === undefined
      ? `Zigbee2MQTT ist seit dem ${since} offline, daher wird kein Zigbee-Sensor überwacht`
      : `Zigbee2MQTT (${where}) ist seit dem ${since} offline, daher ${unwatched(where)}`,
  hubBack: (hub) => `${hub} ist wieder online`,
  sharedBroker: (names) =>
    `Zwei Bridges, auf ${names}, sind mit demselben MQTT-Broker verbunden, daher kommen Messwerte und Befehle doppelt an. Das ist ein Fehler: Bitte eine davon stoppen`,
  sharedBrokerOver: 'jeder Broker hat wieder genau eine Bridge',
  missingTopics: (topics) =>
    `In der Konfiguration des Pi fehlt, was die der Cloud braucht: ${topics}. Bitte die aktuelle Konfiguration auf den Pi kopieren`,
  missingTopicsOver: 'die Konfiguration des Pi enthält jedes Topic, das die Cloud braucht',
  noForecast: (errors = 'die Funktion, die sie abruft, läuft nicht') =>
    `Es gibt keine aktuelle Vorhersage, daher kann nicht vor Regen gewarnt werden: ${errors}`,
  noQuantity: (quantity, errors = 'keiner der Wetterdienste liefert sie') =>
    `Es gibt keine aktuelle ${FORECASTS[quantity]}, daher ist dazu keine Warnung möglich: ${errors}`,
  quantityBack: (quantity) => `die ${FORECASTS[quantity]} ist wieder aktuell`,
  over: (text) => `das ist vorbei: "${text}"`,
  setAside: (reason) =>
    `Eine Nachricht konnte nicht verarbeitet werden: ${reason}. "hatchwatch replay" listet solche Nachrichten auf`,
};
