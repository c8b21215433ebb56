import { readdirSync } from 'node:fs';
import { runJob } from '@hdmi-lab/pipeline';
import { loadScenario } from '@hdmi-lab/scenario';
import { describe, expect, it } from 'vitest';

const scenariosIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => `${folder}/${name}`);

describe('the examples', () => {
  it.each(['three-faults', 'splitter', 'repeater-chain', 'switch'])('%s passes, and its faults fire', async (name) => {
    const { verdict, reason, faults } = await runJob(loadScenario(`examples/${name}.yaml`));
    expect([verdict, faults.every(({ fired }) => fired)], reason).toEqual(['pass', true]);
  });

  it.each(scenariosIn('examples/field-reports'))('%s is diagnosed', async (path) => {
    const { verdict, reason, faults, sinks } = await runJob(loadScenario(path));
    expect([verdict, faults.every(({ fired }) => fired)], reason).toEqual(['pass', true]);
    expect(sinks[0].expectations.map(({ name }) => name)).toContain('rules');
  });
});
