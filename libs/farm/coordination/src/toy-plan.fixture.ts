// Six small stages that carry a counter, with switches that make them misbehave.
import { crc32 } from 'node:zlib';
import { LabError } from '@hdmi-lab/errors';

export const toyJob = (scenario = {}, batchCharacters = 20_000) => ({ scenario, files: new Map(), batchCharacters });

const bytesOf = (words) => new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
export const counter = (count) => bytesOf(Uint32Array.from({ length: count }, (_, index) => index));
/** What a run of so many characters must give. */
export const toyDigest = (characters) => crc32(counter(characters)).toString(16);

function block(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

function createSource({ characters, stepMs = 0 }, batchCharacters, context) {
  const reused = new Uint32Array(batchCharacters);
  return {
    characters: 0,
    step() {
      const words = reused.subarray(0, Math.min(batchCharacters, characters - this.characters));
      for (let index = 0; index < words.length; index++) words[index] = this.characters + index;
      const clockHz = { numerator: 1, denominator: 1 };
      context.emit('out', {
        kind: 'symbols',
        startCharacter: this.characters,
        clockHz,
        links: [words],
        lostLanes: 0,
        periods: new Float64Array(),
      });
      if (stepMs) block(stepMs);
      this.characters += words.length;
      return this.characters < characters;
    },
    finish: () => undefined,
  };
}

function createRelay({ blockMs, throws, artifactBytes }, context) {
  return {
    characters: 0,
    push(_port, message) {
      if (this.characters === 0 && blockMs) block(blockMs);
      if (this.characters === 0 && artifactBytes) context.saveArtifact('rx/counter.bin', counter(artifactBytes / 4));
      if (throws) throw throws === 'input' ? new LabError('input', 'toy: bad picture') : new TypeError('toy: a bug');
      this.characters += message.links[0].length;
      context.emit('out', message);
    },
    finish: () => null,
  };
}

/** `lead` holds `sent` back once it is so far ahead of `got`; a negative one asks for what a window cannot give. */
function createChecker({ lead = Infinity }) {
  const inputs = { sent: { count: 0, crc: 0 }, got: { count: 0, crc: 0 } };
  let mostLead = 0;
  return {
    get characters() {
      return inputs.got.count;
    },
    isReady: (port) => port === 'got' || inputs.sent.count - inputs.got.count < lead,
    push(port, { links: [words] }) {
      inputs[port].count += words.length;
      inputs[port].crc = crc32(bytesOf(words), inputs[port].crc);
      mostLead = Math.max(mostLead, inputs.sent.count - inputs.got.count);
    },
    finish: () => ({ ...inputs, mostLead }),
  };
}

export function planToy({ scenario, files, batchCharacters = 20_000 }) {
  const toy = { characters: 100_000, ...scenario };
  if (!(toy.characters > 0)) throw new LabError('input', 'toy: characters must be above 0');
  const node = (service, create) => ({ id: `${service} *.>`, service, characters: toy.characters, create });
  const nodes = [
    node('tpg', (context) => createSource(toy, batchCharacters, context)),
    ...['tx', 'channel', 'rx', 'audio-clock'].map((service) =>
      node(service, (context) => createRelay(service === 'rx' ? toy : {}, context)),
    ),
    node('crc-check', () => createChecker(toy)),
  ];
  const edge = (from, to, port) => ({ from: { node: nodes[from].id, port: 'out' }, to: { node: nodes[to].id, port } });
  return {
    nodes,
    edges: [
      edge(0, 5, 'sent'),
      edge(0, 1, 'in'),
      edge(1, 2, 'in'),
      edge(2, 3, 'in'),
      edge(3, 4, 'in'),
      edge(4, 5, 'got'),
    ],
    assemble(results) {
      const { sent, got, mostLead } = results.get(nodes[5].id);
      const fileCrcs = [...files].map(([name, bytes]) => [name, crc32(bytes)]);
      return { verdict: sent.crc === got.crc ? 'pass' : 'fail', digest: got.crc.toString(16), mostLead, fileCrcs };
    },
  };
}
