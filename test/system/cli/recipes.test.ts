import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { parseConfig } from '../../../core/config/parse.ts';
import { hatchwatch } from '../../support/cli.ts';

const RECIPES = readdirSync('examples/devices')
  .filter((name) => !name.endsWith('.test.yaml'))
  .map((name) => `examples/devices/${name}`);
const read = (file) => readFileSync(file, 'utf8');

test('every recipe has rule tests, and they pass', async () => {
  const { stdout } = await hatchwatch([
    'test',
    '--json',
    ...RECIPES.map((file) => file.replace('.yaml', '.test.yaml')),
  ]);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, failed: 0, errors: [] });
});

test('no recipe draws a warning from check or from an editor', () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(read('hatchwatch.schema.json')));
  for (const file of RECIPES) {
    expect([file, parseConfig(read(file)).warnings]).toEqual([file, []]);
    expect([file, validate(parse(read(file))) || validate.errors]).toEqual([file, true]);
  }
});

test('the manual shows the devices and rules of every recipe, exactly as they are tested', () => {
  const snippets = [...read('docs/recipes.md').matchAll(/From \[`(.+?)`\][^`]*```yaml\n([^`]*)```/g)];
  const tested = [...RECIPES, 'examples/fridge-stock.yaml'].map((file) => [
    file,
    read(file).replace(/^[^]*?\n(?=devices:)/, ''),
  ]);
  expect(Object.fromEntries(snippets.map(([, file, text]) => [file, text]))).toEqual(Object.fromEntries(tested));
  expect(read('docs/recipes.md').match(/```yaml/g)).toHaveLength(tested.length);
});
