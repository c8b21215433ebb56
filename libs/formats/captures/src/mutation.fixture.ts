import { createRandom } from '@hdmi-lab/random';
import { LabError } from '@hdmi-lab/errors';
import { expect } from 'vitest';

const INSERTS = ['99999999999999', '\n', ' ', ',', '"', '#', '$end', '$var', 'x', '-', '\0', '[0:99999999]', '1e308'];

/** Damages a sound file in seeded ways. Each must give characters, or an error that names the file. */
export async function expectMutationsToBeHandled({ read, pathOf }, content: string | Uint8Array, rounds: number) {
  const sample = Buffer.from(content);
  expect((await read(sample)).words.length).toBeGreaterThan(290);
  const random = createRandom(6);
  for (let round = 0; round < rounds; round++) {
    let bytes = sample;
    for (let edits = random.integer(1, 3); edits > 0; edits--) {
      const at = random.integer(0, random.fraction() < 0.5 ? 200 : bytes.length);
      const insert = [[random.integer(0, 255)], [], Buffer.from(INSERTS[random.integer(0, INSERTS.length - 1)])][
        random.integer(0, 2)
      ];
      const removed = [0, 1, 1, 1, 30, bytes.length][random.integer(0, 5)];
      bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(insert), bytes.subarray(at + removed)]);
    }
    const outcome = await read(bytes).catch((error) => error);
    if (outcome instanceof Error) {
      expect(outcome).toBeInstanceOf(LabError);
      expect(outcome).toMatchObject({ code: 'input', message: expect.stringContaining(pathOf('capture')) });
    } else expect(outcome.words.every((word: number) => word < 2 ** 30)).toBe(true);
  }
}
