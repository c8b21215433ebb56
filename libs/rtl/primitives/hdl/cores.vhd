-- What the stand-ins for vendors' primitives are made of. cores.sv has the same, and says what each does.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package hdmi_lab_support is
  function pick(condition : boolean; if_true, if_false : integer) return integer;
  function pick(condition : boolean; if_true, if_false : std_logic) return std_logic;
  function word(value : integer) return std_logic_vector;
  function thousandths(number : string) return integer;

  -- A component, so that synthesis leaves it for the Verilog one to fill in.
  component hdmi_lab_pll is
    port (reference, enable : in std_logic;
          reference_khz : in std_logic_vector(31 downto 0);
          multiply, divide, phase : in std_logic_vector(255 downto 0);
          ticks : out std_logic_vector(7 downto 0);
          locked : out std_logic);
  end component;
end package;

package body hdmi_lab_support is
  function pick(condition : boolean; if_true, if_false : integer) return integer is
  begin
    if condition then return if_true; else return if_false; end if;
  end function;

  function pick(condition : boolean; if_true, if_false : std_logic) return std_logic is
  begin
    if condition then return if_true; else return if_false; end if;
  end function;

  function word(value : integer) return std_logic_vector is
  begin
    return std_logic_vector(to_signed(value, 32));
  end function;

  function thousandths(number : string) return integer is
    variable value : integer := 0;
    variable scale : integer := 1000;
    variable is_fraction : boolean := false;
  begin
    for at in number'range loop
      if number(at) = '.' then
        is_fraction := true;
      elsif number(at) >= '0' and number(at) <= '9' and scale > 1 then
        value := 10 * value + character'pos(number(at)) - 48;
        scale := pick(is_fraction, scale / 10, scale);
      end if;
    end loop;
    return value * scale;
  end function;
end package body;

library ieee;
use ieee.std_logic_1164.all;

entity hdmi_lab_pll is
  port (reference, enable : in std_logic;
        reference_khz : in std_logic_vector(31 downto 0);
        multiply, divide, phase : in std_logic_vector(255 downto 0);
        ticks : out std_logic_vector(7 downto 0);
        locked : out std_logic);
end entity;

architecture behavior of hdmi_lab_pll is
  signal lab_ticks : std_logic_vector(7 downto 0) := (others => '0');
  signal lab_locked : std_logic := '0';
begin
  ticks <= lab_ticks;
  locked <= lab_locked;
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity hdmi_lab_ddr is
  generic (WIDTH : integer := 1; LATENCY, OPPOSITE_EDGE, INVERT : integer := 0);
  port (clock, enable, clear, preset : in std_logic;
        first, second : in std_logic_vector(WIDTH - 1 downto 0);
        q : out std_logic_vector(WIDTH - 1 downto 0));
end entity;

architecture behavior of hdmi_lab_ddr is
  constant TOP : integer := (LATENCY + 1) * WIDTH - 1;
  signal firsts, seconds : std_logic_vector(TOP downto 0) := (others => '0');
  signal taken, shown : std_logic_vector(WIDTH - 1 downto 0) := (others => '0');
begin
  process (clock)
  begin
    if rising_edge(clock) then
      if clear = '1' or preset = '1' then
        firsts <= (others => not clear);
        seconds <= (others => not clear);
      elsif enable = '1' then
        for index in TOP downto WIDTH loop
          firsts(index) <= firsts(index - WIDTH);
          seconds(index) <= seconds(index - WIDTH);
        end loop;
        firsts(WIDTH - 1 downto 0) <= first;
        seconds(WIDTH - 1 downto 0) <= second;
      end if;
    end if;
  end process;

  opposite : if OPPOSITE_EDGE = 1 generate
    taken <= second when falling_edge(clock) and enable = '1';
  end generate;

  shown <= (others => '0') when clear = '1' else
           (others => '1') when preset = '1' else
           firsts(TOP downto LATENCY * WIDTH) when clock = '1' else
           taken when OPPOSITE_EDGE = 1 else
           seconds(TOP downto LATENCY * WIDTH);
  q <= not shown when INVERT = 1 else shown;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use work.hdmi_lab_support.all;

entity hdmi_lab_serializer is
  generic (CHANNELS : integer := 1; WIDTH : integer := 10; RATE, LATENCY : integer := 2; MSB_FIRST : integer := 0);
  port (fast, slow, reset : in std_logic;
        data : in std_logic_vector(CHANNELS * WIDTH - 1 downto 0);
        q : out std_logic_vector(CHANNELS - 1 downto 0));
end entity;

architecture behavior of hdmi_lab_serializer is
  constant TOP : integer := CHANNELS * WIDTH - 1;
  signal held, staged, shift : std_logic_vector(TOP downto 0) := (others => '0');
  signal flag, seen : std_logic := '0';
  signal is_double : boolean := RATE = 2;
  signal news : std_logic_vector(LATENCY - 1 downto 0) := (others => '0');
  signal periods : integer range 0 to 31 := 0;
begin
  process (slow)
  begin
    if rising_edge(slow) then
      if reset = '1' then held <= (others => '0'); else held <= data; end if;
      flag <= not flag;
    end if;
  end process;

  process (fast)
  begin
    if rising_edge(fast) then
      seen <= flag;
      news <= news(LATENCY - 2 downto 0) & (flag xor seen);
      if flag /= seen then staged <= held; end if;
      if RATE = 0 and flag /= seen then
        periods <= 1;
        is_double <= periods < WIDTH;
      elsif RATE = 0 and periods < 31 then
        periods <= periods + 1;
      end if;
      if news(LATENCY - 2) = '1' then shift <= staged;
      elsif MSB_FIRST = 1 and is_double then shift(TOP downto 2) <= shift(TOP - 2 downto 0);
      elsif MSB_FIRST = 1 then shift(TOP downto 1) <= shift(TOP - 1 downto 0);
      elsif is_double then shift(TOP - 2 downto 0) <= shift(TOP downto 2);
      else shift(TOP - 1 downto 0) <= shift(TOP downto 1);
      end if;
    end if;
  end process;

  each : for channel in 0 to CHANNELS - 1 generate
    q(channel) <= '0' when reset = '1' else
                  shift(channel * WIDTH + pick(MSB_FIRST = 1, WIDTH - 2, 1)) when is_double and fast = '0' else
                  shift(channel * WIDTH + pick(MSB_FIRST = 1, WIDTH - 1, 0));
  end generate;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity hdmi_lab_deserializer is
  generic (WIDTH : integer := 10; RATE : integer := 2);
  port (fast, slow, reset, enable, slip, serial : in std_logic;
        q : out std_logic_vector(9 downto 0) := (others => '0'));
end entity;

architecture behavior of hdmi_lab_deserializer is
  signal history : unsigned(19 downto 0) := (others => '0');
  signal fallen : std_logic := '0';
  signal is_second : boolean := false;
  signal offset : integer range 0 to 15 := 0;
begin
  fallen <= serial when falling_edge(fast) and enable = '1';

  process (fast)
  begin
    if rising_edge(fast) then
      if enable = '1' and RATE = 2 then history <= history(17 downto 0) & fallen & serial;
      elsif enable = '1' then history <= history(18 downto 0) & serial;
      end if;
    end if;
  end process;

  process (slow)
  begin
    if rising_edge(slow) then
      if reset = '1' then
        q <= (others => '0');
        offset <= 0;
        is_second <= false;
      else
        q <= std_logic_vector(resize(shift_right(history, offset), 10));
        if slip = '1' then
          if RATE = 1 then offset <= (offset + WIDTH - 1) mod WIDTH;
          elsif is_second then offset <= (offset + 3 * WIDTH - 3) mod WIDTH;
          else offset <= (offset + 1) mod WIDTH;
          end if;
          is_second <= not is_second;
        end if;
      end if;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity hdmi_lab_divider is
  generic (DIVIDE : integer := 1);
  port (clock, reset, enable : in std_logic; q : out std_logic);
end entity;

architecture behavior of hdmi_lab_divider is
  signal count : integer range 0 to 15 := 0;
  signal divided : std_logic := '0';
begin
  assert DIVIDE /= 0 report "the stand-in for this clock divider takes only whole ratios" severity failure;

  process (clock, reset)
  begin
    if reset = '1' then
      count <= 0;
      divided <= '0';
    elsif rising_edge(clock) then
      if enable = '1' then
        if count = DIVIDE - 1 then count <= 0; else count <= count + 1; end if;
        if count < DIVIDE / 2 then divided <= '1'; else divided <= '0'; end if;
      end if;
    end if;
  end process;
  q <= clock when DIVIDE = 1 else divided;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity hdmi_lab_taps is
  generic (MODE, START : integer := 0);
  port (clock, load, step, up : in std_logic;
        value : in std_logic_vector(4 downto 0);
        count : out std_logic_vector(4 downto 0));
end entity;

architecture behavior of hdmi_lab_taps is
  signal taps : unsigned(4 downto 0) := to_unsigned(START, 5);
begin
  process (clock)
  begin
    if rising_edge(clock) then
      if MODE = 2 and load = '1' then taps <= unsigned(value);
      elsif MODE = 1 and load = '1' then taps <= to_unsigned(START, 5);
      elsif MODE /= 0 and step = '1' and up = '1' then taps <= taps + 1;
      elsif MODE /= 0 and step = '1' then taps <= taps - 1;
      end if;
    end if;
  end process;
  count <= std_logic_vector(taps);
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use work.hdmi_lab_support.all;

entity hdmi_lab_flop is
  generic (START : integer := 0);
  port (clock, enable, clear, preset, reset, set, d : in std_logic; q : out std_logic);
end entity;

architecture behavior of hdmi_lab_flop is
  signal held : std_logic := pick(START /= 0, '1', '0');
begin
  process (clock, clear, preset)
  begin
    if clear = '1' or preset = '1' then held <= not clear;
    elsif rising_edge(clock) then
      if reset = '1' or set = '1' then held <= not reset;
      elsif enable = '1' then held <= d;
      end if;
    end if;
  end process;
  q <= held;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity hdmi_lab_ram is
  generic (BITS : integer := 4);
  port (clock, write, d : in std_logic;
        address, other : in std_logic_vector(BITS - 1 downto 0);
        q, other_q : out std_logic);
end entity;

architecture behavior of hdmi_lab_ram is
  signal cells : std_logic_vector(2 ** BITS - 1 downto 0) := (others => '0');
begin
  process (clock)
  begin
    if rising_edge(clock) then
      if write = '1' then cells(to_integer(unsigned(address))) <= d; end if;
    end if;
  end process;
  q <= cells(to_integer(unsigned(address)));
  other_q <= cells(to_integer(unsigned(other)));
end architecture;
