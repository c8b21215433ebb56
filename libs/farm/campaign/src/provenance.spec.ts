import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createFolder, inProcess, TINY } from './campaign.fixture';
import { identifyDevice } from './device-identity';
import { capabilitiesNeeded } from './provenance';
import { runJob } from '@hdmi-lab/pipeline';

const { folder, write, run } = createFolder();
afterEach(() => vi.unstubAllEnvs());

describe("a device's identity", () => {
  const env = { PATH: join(folder, 'bin'), DUT: join(folder, 'sub'), FLAGS: '-q boot.bin $FLAGS' };
  symlinkSync(dirname(write('sub/deep/file', '')), join(folder, 'link'));
  const changesWith = (command, name) => {
    write(name, 'old');
    const before = identifyDevice(command, env, folder);
    write(name, 'new');
    return identifyDevice(command, env, folder) !== before;
  };

  it.each([
    ['./sim --quiet', 'sim'],
    ['vvp -n "my design.vvp"', 'my design.vvp'],
    ['vvp my\\ design.vvp', 'my design.vvp'],
    ['./run --rom=tables/rom.hex', 'tables/rom.hex'],
    ['./run +firmware=boot.bin;', 'boot.bin'],
    ['cd sub && ./inner', 'sub/inner'],
    ['${DUT}/inner', 'sub/inner'],
    ['SEED=1 on-path -q', 'bin/on-path'],
    ["sh -c 'exec ./nested 2>/dev/null'", 'nested'],
    ['ghdl --elab-run rtl/*.vhd', 'rtl/top.vhd'],
    ['./run <settings.txt', 'settings.txt'],
    ['./run < stimulus.vcd', 'stimulus.vcd'],
    ['make -C sub >&2 && sub/inner', 'sub/inner'],
    ['make -C sub -f rules.mk run', 'sub/rules.mk'],
    ['(cd sub && make) && ./sim', 'sim'],
    ['cd -- sub; ./inner', 'sub/inner'],
    ['timeout 60 stdbuf -oL on-path', 'bin/on-path'],
    ['PATH=sub:$PATH inner', 'sub/inner'],
    ['D=sub; $D/inner', 'sub/inner'],
    ["bash -ec 'D=sub; $D/inner'", 'sub/inner'],
    ['${UNSET:-$DUT}/inner', 'sub/inner'],
    ['"$(pwd)"/sim', 'sim'],
    ['cd sub && $PWD/inner', 'sub/inner'],
    ['./run $FLAGS', 'boot.bin'],
    ['./run --rom=job@2/c++/rom.hex', 'job@2/c++/rom.hex'],
    ['./run --rtl=rtl/*.vhd', 'rtl/top.vhd'],
    ['./run $DUT/*.v', 'sub/a.v'],
    ['./run rom[01].hex', 'rom1.hex'],
    ["sh -c 'cd rtl; ghdl *'", 'rtl/top.vhd'],
    ['./sim -do "do run.tcl; quit"', 'run.tcl'],
    ['./run -flist.f', 'list.f'],
    ['./run link/../beside.hex', 'sub/beside.hex'],
  ])('of `%s` follows the content of %s', (command, name) => expect(changesWith(command, name)).toBe(true));

  it.each([
    ['./sim 2> errors.txt', 'errors.txt'],
    ['./sim --trace waves.vcd', 'waves.vcd'],
    ['./sim --log=said.txt', 'said.txt'],
    ['iverilog -o built top.v && vvp built', 'built'],
    ['./sim | tee -a copy.bin', 'copy.bin'],
    ["sh -c 'cc -o built top.c' && ./built", 'built'],
    [`./sim --trace=* -do 'add wave *; [' '{"a":(1}' !x`, 'transcript'],
    ['./sim', 'not-named'],
  ])('of `%s` ignores %s', (command, name) => expect(changesWith(command, name)).toBe(false));

  it('follows the command, and not the times of a file', () => {
    write('sim', 'same');
    const before = identifyDevice('./sim', env, folder);
    write('sim', 'same');
    expect(identifyDevice('./sim', env, folder)).toBe(before);
    expect(identifyDevice('./sim --fixed', env, folder)).not.toBe(before);
  });
});

describe('a stopped campaign with a device', () => {
  const campaign = { base: { ...TINY, sink: { device: 'dut' } }, repeats: 4 };
  const ours = (job) => runJob({ ...job, scenario: { ...job.scenario, sink: {} } });
  const start = (out, options) => run(campaign, { out, execute: inProcess(1, ours), ...options });

  async function stopped(name) {
    const [out, design] = [join(folder, name), write('design', 'sound')];
    vi.stubEnv('HDMI_LAB_DEVICE_DUT', `simulate ${design}`);
    await expect(start(out, { onProgress: (done) => expect(done, 'stopped').toBeLessThan(3) })).rejects.toThrow(
      'stopped',
    );
    return { out, design, provenance: join(out, 'provenance.json') };
  }

  it('is resumed while nothing has changed, and says how much it reused', async () => {
    expect(await start((await stopped('same')).out)).toMatchObject({ cases: 4, reused: 3 });
  });

  it.each([
    ['the device dut has changed', ({ design }) => writeFileSync(design, 'broken')],
    [
      'the build of hdmi-lab has changed',
      ({ provenance }) => writeFileSync(provenance, readFileSync(provenance, 'utf8').replace('unbundled', 'other')),
    ],
    ['it does not say which build of hdmi-lab made them', ({ provenance }) => rmSync(provenance)],
  ])('starts anew if %s', async (reason, change) => {
    const paths = await stopped(reason);
    change(paths);
    const onDropped = vi.fn();
    expect(await start(paths.out, { onDropped })).toMatchObject({ cases: 4, reused: 0 });
    expect(onDropped.mock.calls).toEqual([[reason]]);
  });

  it('is shrunk on the six services if that is where its device is', async () => {
    const needs = [];
    const execute = (some, first) => (needs.push(capabilitiesNeeded(some.definition)), inProcess(1, ours)(some, first));
    const base = { ...campaign.base, faults: [{ type: 'stuck-lane' }] };
    await run({ base, through: 'services' }, { execute });
    expect(needs).toEqual([[], []]);
  });

  it('stops, and keeps no result, from the moment that its device is rebuilt', async () => {
    const { out, design } = await stopped('rebuilt');
    const onProgress = (done) => done === 2 && writeFileSync(design, 'broken');
    await expect(start(out, { restart: true, onProgress })).rejects.toThrow(
      'the device dut changed while the campaign ran',
    );
    expect(readFileSync(join(out, 'cases.jsonl'), 'utf8').trim().split('\n')).toHaveLength(2);
  });
});
