// Sources and bindings as people have them, right and wrong.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { condaPath } from '../../tools/test-tools.mjs';
import { createWorkspace } from '../lab/cli.fixture';
import { EXAMPLE, SMALL, verify } from './verify.fixture';

const { folder } = createWorkspace();
function save(name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
const ENTITY = (name, rest) => `library ieee;\nuse ieee.std_logic_1164.all;\nentity ${name} is\n${rest}`;

describe('a Verilog project', () => {
  it('is read from a list, with its includes, macros, packages in any order, a ROM, and files as Windows saves them', async () => {
    save('my project/inc/width.vh', '`define WIDTH 24\n');
    save('my project/rtl/control.hex', '354\n0ab\n154\n2ab\n');
    save(
      'my project/rtl/z_pkg.sv',
      Buffer.from(
        '\ufeffpackage link_pkg;\r\n typedef struct packed { logic [7:0] r, g, b; } pixel_t;\r\nendpackage\r\n',
        'utf16le',
      ),
    );
    save(
      'my project/rtl/a_top.sv',
      `\ufeff\`include "width.vh"
      module top #(parameter real GAIN, parameter ROM = "control.hex") (input clk, de, hs, vs, input link_pkg::pixel_t px, output [2:0][9:0] tmds,);
        reg [9:0] control[4];
        initial $readmemh("rtl/control.hex", control);
        reg [\`WIDTH-1:0] rgb;
        reg [\`WIDTH-1:0] rgb;
        always @(px[23:1], px[0]) rgb <= GAIN == 1.5 && \`ON ? px : 0;
        reg [26:0] held = 0, taken, late = 0;
        task exchange(inout [26:0] kept, input [26:0] next); begin taken = kept; kept = next; end endtask
        always @(posedge clk) begin exchange(held, {de, vs, hs, rgb}); late <= taken; end
        \`include "syncs.v"
        for (genvar n = 0; n < 3; n++)
          tmds_encoder e (.clk_pixel(clk), .is_video(late[26]), .data(late[8*n+:8]), .symbol(control[n == 0 ? syncs : 0]), .word(tmds[n]),);
      endmodule`,
    );
    cpSync('examples/rtl/sv/tmds_encoder.sv', save('my project/lib/tmds_encoder.sv', ''));
    save('my project/rtl/order.sv', 'module order (input [1:0] a, output [1:0] b); assign b = a; endmodule');
    save('my project/rtl/order_old.sv', '\nmodule order (input [1:0] a, output [1:0] b); assign b = ~a; endmodule');
    save('my project/rtl/order_inst.v', 'order your_name (\n .a(a),\n .b(b));');
    save('my project/rtl/syncs.v', 'wire [1:0] syncs;\norder o (.a(late[25:24]), .b(syncs));');
    const list = save(
      'my project/files.f',
      '// sources\r\n+incdir+inc\r\n-y lib\r\n+define+ON=1\r\nrtl/a_top.sv\r\nrtl\\z_pkg.sv\r\nrtl\r\n',
    );
    for (const env of [{}, { PATH: condaPath('verilator') }]) {
      const { outcome, json, messageOf } = await verify(['-f', list, '--top', 'top', '-G', 'GAIN=1.5', ...SMALL], env);
      expect([outcome, json?.device.binding.video.red]).toEqual(['0 pass', 'px.r']);
      expect(messageOf('binding.assumed')).toMatch(
        /order is taken from \S+ project.rtl.order.sv:1, and not from \S+ project.rtl.order_old.sv:2;/,
      );
      expect(json.device.changes.join('\n')).toMatch(
        /a_top.sv:7: .* is read as "@\(\*\)"[^]*a_top.sv:6: rgb is declared/,
      );
    }
  });

  it('has its guess saved, which then gives the same result', async () => {
    const [args, path] = [[...EXAMPLE.sv, '--top', 'hdmi', '-G', 'VIC=0', ...SMALL], join(folder, 'binding.yaml')];
    const first = await verify([...args, '--write-binding', path]);
    expect(readFileSync(path, 'utf8')).toMatch(/clk_pixel_x5: tmds\*5[^]*pixels: rgb/);
    expect((await verify([...args, '--bind', path])).json.digest).toBe(first.json.digest);
  });

  it('has a module replaced, which changes its hash', async () => {
    const args = [...EXAMPLE.sv, '--top', 'hdmi', '-G', 'VIC=0', ...SMALL];
    save('swapped.sv', readFileSync('examples/rtl/sv/serializer.sv', 'utf8').replace('.I(serial)', '.I(!serial)'));
    const [plain, replaced] = [
      await verify(args),
      await verify([...args, '--bind', save('replace.yaml', 'replace: { serializer: swapped.sv }')]),
    ];
    expect([plain.status, replaced.status, replaced.json.device.changes]).toEqual([
      0,
      1,
      [expect.stringMatching(/^serializer is replaced by/)],
    ]);
    expect(replaced.json.device.hash).not.toBe(plain.json.device.hash);
  });
});

describe('a VHDL project', () => {
  it('may name its own library, be VHDL-93, declare primitives itself, and have arrays as ports', async () => {
    const types = save(
      'vhdl/z_types.vhd',
      'library ieee;\nuse ieee.std_logic_1164.all;\npackage types is\n type words is array (2 downto 0) of std_logic_vector(9 downto 0);\nend;',
    );
    const top = save(
      'vhdl/a_top.vhd',
      `library mine;\nuse mine.types.all;\n${ENTITY(
        'top',
        `generic (RATE : real; DEPTH : natural := 5);
      port (clk : in std_logic; tmds : out words);\nend;
      architecture a of top is
        component rPLL generic (FCLKIN : string; FBDIV_SEL : integer); port (CLKIN : in std_logic; CLKOUT : out std_logic); end component;
        component analyzer end component;
        signal context : std_logic;
        signal h, v : integer := 0;
        type history is array (0 to 2) of std_logic_vector(DEPTH - 1 downto 0);
        signal past : history;
      begin
        pll : rPLL generic map (FCLKIN => "13.5", FBDIV_SEL => integer(RATE)) port map (CLKIN => clk, CLKOUT => context);
        unused : if RATE > 9.0 generate probe : analyzer; end generate;
        process (context) begin
          if rising_edge(context) then
            h <= (h + 1) mod 100;
            if h = 69 then v <= (v + 1) mod 30; end if;
            tmds <= (others => "1101010100");
            if h < 64 and v < 20 then tmds <= ("0111110000", "0111110000", "0111110000");
              if h mod 2 = 1 then tmds(1) <= "0100110011"; end if;
            elsif h >= 70 and h < 80 and v = 24 then tmds(0) <= "1010101011";
            elsif h >= 70 and h < 80 then tmds(0) <= "0010101011";
            elsif v = 24 then tmds(0) <= "0101010100";
            end if;
          end if;
        end process;
      end;`,
      )}`,
    );
    const old = save('vhdl/old_types.vhd', 'package types is\nend;');
    const { outcome, sink, messageOf } = await verify([top, old, types, '--top', 'TOP', '-G', 'rate=1']);
    expect(messageOf('binding.assumed')).toMatch(
      /types is taken from \S+z_types.vhd:3, and not from \S+old_types.vhd:1;/,
    );
    expect([outcome, sink.tmdsClockHz, sink.timing]).toEqual([
      '0 pass',
      27e6,
      expect.objectContaining({ hActive: 64, hSync: 10, vActive: 20 }),
    ]);

    // GHDL cannot read `past`, which must not end the waveform.
    const out = join(folder, 'vhdl-out');
    const failed = await verify([top, types, '--top', 'TOP', '-G', 'rate=1', '--mode', '720p60', '--out', out]);
    const [waveform] = Object.values(failed.json.device.waveforms);
    expect(readFileSync(join(out, waveform), 'utf8').match(/^#/gm).length).toBeGreaterThan(100);
  });

  it('may be a receiver, whose synthesis is held against the simulator too', async () => {
    const source = save(
      'vhdl/rx.vhd',
      ENTITY(
        'rx',
        `port (clk, fault : in std_logic; tmds : in std_logic_vector(29 downto 0); de, hs, vs : out std_logic; rgb : out std_logic_vector(23 downto 0));
      end;
      architecture a of rx is begin
        process (clk) variable q : std_logic_vector(7 downto 0); begin
          if rising_edge(clk) then
            de <= '1';
            if tmds(7 downto 0) = x"54" or tmds(7 downto 0) = x"ab" then
              de <= '0';
              hs <= tmds(0);
              vs <= tmds(0) xnor tmds(9);
            end if;
            for lane in 0 to 2 loop
              q := tmds(10 * lane + 7 downto 10 * lane) xor tmds(10 * lane + 9);
              q(7 downto 1) := q(7 downto 1) xor q(6 downto 0) xor not tmds(10 * lane + 8);
              -- synthesis translate_off
              q(0) := q(0) xor fault;
              -- synthesis translate_on
              rgb(8 * lane + 7 downto 8 * lane) <= q;
            end loop;
          end if;
        end process;
      end;`,
      ),
    );
    const withFault = (fault) =>
      verify([source, '--top', 'rx', ...SMALL, '--dvi', '--synthesize', '--set', `fault=${fault}`]);
    expect((await withFault(0)).outcome).toBe('0 pass');
    expect((await withFault(1)).outcome).toMatch(/synthesis of this design is wrong, so it is refused: its pixels/);
  });

  it('is refused for synthesis where that differs from the simulator', async () => {
    const sources = EXAMPLE.vhdl.map((path) =>
      save(
        `unsound/${path}`,
        readFileSync(path, 'utf8').replace(
          '        encoded <= result;',
          '        -- synthesis translate_off\n        result(0) := not result(0);\n        -- synthesis translate_on\n$&',
        ),
      ),
    );
    const { status, stderr } = await verify([
      ...sources,
      '--top',
      'hdmi_core',
      '-G',
      'VIC=0',
      ...SMALL,
      '--synthesize',
      '--bind',
      save('mute.yaml', 'audio: false'),
    ]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/synthesis of this design is wrong, so it is refused: at character \d+/),
    ]);
  });
});

describe('bad input', () => {
  const core = [...EXAMPLE.sv, '--top', 'hdmi'];
  const module = (name, text) => [save(`${name}.v`, text), '--top', name];
  it.each([
    ['no sources', () => ['--top', 'hdmi'], /name the Verilog or VHDL files/],
    ['a missing file', () => ['none.sv', '--top', 'hdmi'], /none.sv: cannot read it/],
    ['a wrong top', () => [...EXAMPLE.sv, '--top', 'hdmj'], /no source defines the module "hdmj"/],
    ['a wrong parameter', () => [...core, '-G', 'VIK=1'], /hdmi has no parameter VIK/],
    ['a wrong generic', () => [...EXAMPLE.vhdl, '--top', 'hdmi', '-G', 'VIK=1'], /no generic VIK. Did you mean "VIC"/],
    ['a wrong port', () => [...core, '--set', 'rest=1'], /no signal "rest". Did you mean "reset"/],
    ['a value too wide', () => [...core, '--set', 'reset=2'], /2 does not fit reset/],
    ['both languages', () => [...EXAMPLE.vhdl, ...core], /is VHDL and .* is Verilog/],
    [
      'a typo in a binding',
      () => [...core, '--bind', save('typo.yaml', 'link: {}\nvideo:\n  hsynk: a\n')],
      /typo.yaml:3:3: .*Did you mean "hsync"/,
    ],
    [
      'a wrong signal in a binding',
      () => [...core, '--bind', save('name.yaml', 'video:\n  de: dee\n')],
      /name.yaml:2:3: video.de: hdmi has no signal "dee"/,
    ],
    [
      'faults for a transmitter',
      () => [...core, '--scenario', save('s.yaml', 'faults: [{ type: skew }]')],
      /s.yaml:1:1: faults: This has no effect/,
    ],
    ['a syntax error', () => module('broken', 'module broken;\n  wire a\nendmodule\n'), /broken.v:3:1: syntax error/],
    [
      'an unknown module',
      () => module('lost', 'module lost;\n  GTXE2_CHANNEL gt ();\nendmodule\n'),
      /lost.v:2: nothing defines "GTXE2_CHANNEL"\nAdd its file/,
    ],
    [
      'a module that is encrypted',
      () => [
        save(
          'ip.v',
          '`pragma protect begin_protected\n`pragma protect data_block\nQUJD\n`pragma protect end_protected\n',
        ),
        ...module('uses_ip', 'module uses_ip;\n  ip core ();\nendmodule\n'),
      ],
      /uses_ip.v:2: nothing defines "ip"[^]*ip.v is encrypted, and is left out/,
    ],
    [
      'two links',
      () => module('twice', 'module twice (input clk, output [29:0] tmds_a, tmds_b); endmodule'),
      /which of these is the link\?[^]*tmds_a[^]*tmds_b/,
    ],
    [
      'two clocks',
      () => module('clocked', 'module clocked (input clk_a, clk_b, output [29:0] tmds); endmodule'),
      /which of these is the pixel clock\?[^]*clk_a/,
    ],
    [
      'an error in VHDL',
      () => [save('bad.vhd', ENTITY('bad', 'port (a : in std_logik);\nend;')), '--top', 'bad'],
      /bad.vhd:4:\d+: no declaration for "std_logik"/,
    ],
    [
      'an unbound component',
      () => [
        save(
          'open.vhd',
          ENTITY('top', 'end;\narchitecture a of top is\ncomponent gt end component;\nbegin\nu : gt;\nend;'),
        ),
        '--top',
        'top',
      ],
      /open.vhd:8: nothing defines "gt"/,
    ],
  ])('%s is refused in words', async (_, args, message) => {
    const { status, stdout, stderr } = await verify(args());
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\s+at |hdmi-lab-root/);
  });

  it('a missing simulator gets its install command', async () => {
    const { status, stderr } = await verify(core, { PATH: folder });
    expect([status, stderr]).toEqual([3, expect.stringContaining('apt install verilator')]);
  });
});
