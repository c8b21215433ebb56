import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { CAMPAIGN_FILE } from '@hdmi-lab/campaign';
import { BINDING } from '@hdmi-lab/design';
import { jsonSchemaOf, SCENARIO, writeUserFile } from '@hdmi-lab/scenario';

const STARTERS = {
  'scenario.yaml': `# yaml-language-server: $schema=schemas/scenario.json
# hdmi-lab run scenario.yaml --out out
formatVersion: 1
seed: 1
frames: 6
video: { mode: 1280x720p60, pattern: bars }
audio: { sampleRate: 48000, channels: 2 }
faults:
  - { type: skew, lane: 1, bits: 23 }
  - { type: bit-slip, lane: 2, bits: 1, at: { frame: 2, line: 100 } }
expect: { relockWithinCharacters: 50000, maxBadFrames: 1 }
`,
  'campaign.yaml': `# yaml-language-server: $schema=schemas/campaign.json
# hdmi-lab campaign campaign.yaml --out out/campaign
formatVersion: 1
seed: 1
base: scenario.yaml
matrix:
  video.mode: [640x480p60, 1280x720p60]
  faults.1.lane: [0, 1, 2]
repeats: 2
`,
};

function schemas(): Record<string, string> {
  const scenario = jsonSchemaOf(SCENARIO);
  const campaign = jsonSchemaOf(CAMPAIGN_FILE);
  // A campaign's base is checked only once its cases are made, but an editor can complete it as a scenario.
  const base = { anyOf: [{ type: 'string' }, { $ref: 'scenario.json' }] };
  const all = {
    scenario,
    binding: jsonSchemaOf(BINDING),
    campaign: { ...campaign, properties: { ...campaign.properties, base } },
  };
  return Object.fromEntries(
    Object.entries(all).map(([name, schema]) => [`schemas/${name}.json`, `${JSON.stringify(schema, null, 2)}\n`]),
  );
}

export function init(folder: string, options: { readonly schemas?: boolean }): void {
  const files = { ...(!options.schemas && STARTERS), ...schemas() };
  const taken = options.schemas ? undefined : Object.keys(files).find((name) => existsSync(join(folder, name)));
  if (taken) throw new LabError('input', `${join(folder, taken)} is already there; nothing was written`);
  for (const [name, text] of Object.entries(files)) {
    writeUserFile(join(folder, name), text);
    console.log(`Wrote ${join(folder, name)}`);
  }
  if (!options.schemas) console.log(`Next: hdmi-lab run ${join(folder, 'scenario.yaml')}`);
}
