// What the stand-ins for vendors' primitives are made of. cores.vhd has the same, line for line.

// The harness measures `reference` and drives the two lab_ signals. Each of eight outputs has 32 bits of each setting.
module hdmi_lab_pll (
    input wire reference, enable,
    input wire [31:0] reference_khz,
    input wire [255:0] multiply, divide, phase,
    output wire [7:0] ticks,
    output wire locked
);
  wire [7:0] lab_ticks;
  wire lab_locked;
  assign ticks = lab_ticks;
  assign locked = lab_locked;
endmodule

// `first` shows while the clock is high and `second` while it is low, LATENCY clocks after the edge that took them.
module hdmi_lab_ddr #(parameter WIDTH = 1, LATENCY = 0, OPPOSITE_EDGE = 0, INVERT = 0) (
    input wire clock, enable, clear, preset,
    input wire [WIDTH-1:0] first, second,
    output wire [WIDTH-1:0] q
);
  reg [(LATENCY+1)*WIDTH-1:0] firsts = 0, seconds = 0;
  always @(posedge clock)
    if (clear || preset) {firsts, seconds} <= clear ? '0 : '1;
    else if (enable) begin
      firsts <= firsts << WIDTH | first;
      seconds <= seconds << WIDTH | second;
    end

  wire [WIDTH-1:0] low;
  generate
    if (OPPOSITE_EDGE) begin : opposite
      reg [WIDTH-1:0] taken = 0;
      always @(negedge clock) if (enable) taken <= second;
      assign low = taken;
    end else begin : same
      assign low = seconds[LATENCY*WIDTH+:WIDTH];
    end
  endgenerate
  assign q = (clear ? '0 : preset ? '1 : clock ? firsts[LATENCY*WIDTH+:WIDTH] : low) ^ {WIDTH{INVERT != 0}};
endmodule

// Takes a word for each channel at `slow`, and starts to send it LATENCY (2 or more) periods of `fast` later.
// RATE is the bits in a period of `fast`; with 0, the ratio of the clocks decides.
module hdmi_lab_serializer #(parameter CHANNELS = 1, WIDTH = 10, RATE = 2, LATENCY = 2, MSB_FIRST = 0) (
    input wire fast, slow, reset,
    input wire [CHANNELS*WIDTH-1:0] data,
    output wire [CHANNELS-1:0] q
);
  localparam BITS = CHANNELS * WIDTH;
  reg [BITS-1:0] held = 0, staged = 0, shift = 0;
  reg flag = 0, seen = 0, is_double = RATE == 2;
  reg [15:0] news = 0;
  reg [4:0] periods = 0;

  always @(posedge slow) begin
    held <= reset ? '0 : data;
    flag <= !flag;
  end

  always @(posedge fast) begin
    seen <= flag;
    news <= {news[14:0], flag != seen};
    if (flag != seen) staged <= held;
    if (RATE == 0) periods <= flag != seen ? 5'd1 : periods + 5'd1;
    if (RATE == 0 && flag != seen) is_double <= periods < WIDTH;
    if (news[LATENCY-2]) shift <= staged;
    else if (MSB_FIRST) shift <= shift << (is_double ? 2 : 1);
    else shift <= shift >> (is_double ? 2 : 1);
  end

  genvar channel;
  for (channel = 0; channel < CHANNELS; channel = channel + 1) begin : channels
    wire [WIDTH-1:0] word = shift[channel*WIDTH+:WIDTH];
    assign q[channel] = !reset && (is_double && !fast ? word[MSB_FIRST ? WIDTH-2 : 1] : word[MSB_FIRST ? WIDTH-1 : 0]);
  end
endmodule

// Bit 0 of `q` came last. A slip turns the word left by one, or at double rate right by one and left by three in turn.
module hdmi_lab_deserializer #(parameter WIDTH = 10, RATE = 2) (
    input wire fast, slow, reset, enable, slip, serial,
    output reg [9:0] q
);
  reg [19:0] history = 0;
  reg fallen = 0, is_second = 0;
  reg [3:0] offset = 0;
  initial q = 0;

  always @(negedge fast) if (enable) fallen <= serial;
  always @(posedge fast) if (enable) history <= RATE == 2 ? {history[17:0], fallen, serial} : {history[18:0], serial};

  always @(posedge slow)
    if (reset) {q, offset, is_second} <= 0;
    else begin
      q <= history[offset+:10];
      if (slip) begin
        offset <= (offset + 3 * WIDTH + (RATE == 1 ? -1 : is_second ? -3 : 1)) % WIDTH;
        is_second <= !is_second;
      end
    end
endmodule

module hdmi_lab_divider #(parameter DIVIDE = 1) (
    input wire clock, reset, enable,
    output wire q
);
  reg [3:0] count = 0;
  reg divided = 0;
  initial if (DIVIDE == 0) $fatal(1, "%m: the stand-in for this clock divider takes only whole ratios");
  always @(posedge clock or posedge reset)
    if (reset) {count, divided} <= 0;
    else if (enable) begin
      count <= count == DIVIDE - 1 ? 4'd0 : count + 4'd1;
      divided <= count < DIVIDE / 2;
    end
  assign q = DIVIDE == 1 ? clock : divided;
endmodule

// The tap counter of an input delay. MODE: 0 is fixed, 1 loads START, 2 loads `value`.
module hdmi_lab_taps #(parameter MODE = 0, START = 0) (
    input wire clock, load, step, up,
    input wire [4:0] value,
    output reg [4:0] count
);
  initial count = START;
  always @(posedge clock)
    if (MODE != 0 && load) count <= MODE == 2 ? value : 5'(START);
    else if (MODE != 0 && step) count <= up ? count + 5'd1 : count - 5'd1;
endmodule

// `clear` and `preset` act at once, and `reset` and `set` at the clock.
module hdmi_lab_flop #(parameter START = 0) (
    input wire clock, enable, clear, preset, reset, set, d,
    output wire q
);
  reg held = START != 0;
  always @(posedge clock or posedge clear or posedge preset)
    if (clear || preset) held <= !clear;
    else if (reset || set) held <= !reset;
    else if (enable) held <= d;
  assign q = !clear && (preset || held);
endmodule

// One bit wide. It is read without a clock, at the address that is written and at another.
module hdmi_lab_ram #(parameter BITS = 4) (
    input wire clock, write, d,
    input wire [BITS-1:0] address, other,
    output wire q, other_q
);
  reg [2**BITS-1:0] cells = 0;
  always @(posedge clock) if (write) cells[address] <= d;
  assign q = cells[address];
  assign other_q = cells[other];
endmodule
