// A DVI receiver: it finds each lane's word boundary, takes up to seven characters of skew, and decodes.
module word_aligner (
    input clk,
    input can_time_out,
    input [9:0] bits,
    output reg locked = 0,
    output reg [9:0] symbol,
    // High from the twelfth control symbol in a row.
    output reg marker = 0
);
  reg [9:0] last_bits;
  wire [19:0] window = {bits, last_bits};
  reg [3:0] run[10];
  reg [3:0] offset = 0;
  reg [11:0] quiet_clocks = 0;

  function automatic is_control(input [8:0] low_bits);
    is_control = low_bits == 9'h154 || low_bits == 9'h0ab;
  endfunction

  // All ten offsets are watched at once. While unlocked, the first to show a marker is taken.
  always @(posedge clk) begin
    last_bits <= bits;
    symbol <= window[5'(offset)+:10];
    marker <= locked && run[offset] >= 11 && is_control(window[5'(offset)+:9]);
    quiet_clocks <= marker || !locked ? 0 : quiet_clocks + 1;
    if (&quiet_clocks && can_time_out) locked <= 0;
    for (integer at = 0; at < 10; at++) begin
      run[at] <= !is_control(window[at+:9]) ? 0 : run[at] < 12 ? run[at] + 1 : 12;
      if (!locked && run[at] == 12) {locked, offset} <= {1'b1, 4'(at)};
    end
  end
endmodule

module dvi_rx (
    input clk,
    // The planted bug: lane 2's aligner has no way out of lock, so it never recovers from a slip.
    input planted_bug,
    input [29:0] bits,
    output locked,
    output reg de,
    output reg hsync,
    output reg vsync,
    output reg [23:0] rgb
);
  wire [2:0] lane_locked, marker, is_young;
  wire [29:0] character;
  assign locked = &lane_locked;

  for (genvar lane = 0; lane < 3; lane++) begin : lanes
    wire [9:0] symbol;
    word_aligner aligner (clk, !(planted_bug && lane == 2), bits[10*lane+:10], lane_locked[lane], symbol, marker[lane]);

    // When all three markers have risen within a few clocks, each lane is delayed by the age of its own.
    reg [3:0] age = 0;
    reg [2:0] delay = 0;
    reg [79:0] history;
    assign is_young[lane] = marker[lane] && age < 8;
    assign character[10*lane+:10] = history[10*delay+:10];
    always @(posedge clk) begin
      history <= {history[69:0], symbol};
      age <= !marker[lane] ? 0 : age < 8 ? age + 1 : 8;
      if (&is_young && !was_all_high) delay <= age[2:0];
    end
  end

  reg was_all_high = 0;
  always @(posedge clk) was_all_high <= &marker;

  function automatic [7:0] decode(input [9:0] symbol);
    reg [7:0] q = symbol[9] ? ~symbol[7:0] : symbol[7:0];
    decode = q ^ {q[6:0], 1'b0} ^ (symbol[8] ? 8'h00 : 8'hfe);
  endfunction

  wire is_blanking = character[8:0] == 9'h154 || character[8:0] == 9'h0ab;
  always @(posedge clk) begin
    de <= !is_blanking;
    rgb <= {decode(character[29:20]), decode(character[19:10]), decode(character[9:0])};
    if (is_blanking) {vsync, hsync} <= {character[9] == character[0], character[0]};
  end
endmodule
