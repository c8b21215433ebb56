// Turns video and packets into four characters a clock. The syncs are active high. Each line has one data island of
// three packets, from its HSYNC. It is written to be read beside the standard, a character at a time.
module link_encoder (
    input logic clk_pixel, scramble, send_hdcp,
    input logic [3:0] de, hsync, vsync,
    input logic [95:0] rgb,
    input logic [3:0] bug,
    input logic [23:0] header,
    input logic [3:0][55:0] body,
    output logic load = 0,
    output logic [39:0] tmds[3] = '{0, 0, 0}
);
  import codes::*;
  // Characters from the start of the island's preamble, and from VSYNC.
  localparam int GUARD = 8, PACKETS = 10, TRAILING = PACKETS + 96, IDLE = TRAILING + 2;
  localparam int RUN = 160, KEEP_OUT = 508, WINDOW = 512, KEEP_OUT_END = 650;

  // The video is ten characters late, so that its preamble and guard band can go before it.
  logic [10:0] des = '0, hsyncs = '0, vsyncs = '0;
  logic [10:0][23:0] pixels = '0;
  logic [2:0][15:0] states = SEEDS;
  logic [23:0] head = '0, cipher = 1;
  logic [3:0][55:0] sub = '0;
  logic [4:0][7:0] parities = '0;
  logic [1:0] syncs = '0;
  logic is_scrambled = 0, is_encrypted = 0, toggle = 0;
  int position = IDLE, since_vsync = 1 << 20, disparities[3] = '{0, 0, 0};

  // The next bits of the packet, as the three lanes' nibbles.
  function automatic logic [2:0][3:0] packet_nibbles(logic [4:0] index);
    logic [2:0][3:0] nibbles;
    if (index == 0) {head, sub, parities} = {header, body, 40'd0};
    nibbles[0] = {position != PACKETS, index < 24 ? head[index] : parities[4][3'(index)], syncs};
    if (index < 24) parities[4] = bch(parities[4], head[index]);
    for (int k = 0; k < 4; k++) begin
      {nibbles[2][k], nibbles[1][k]} = index < 28 ? sub[k][2*index+:2] : parities[k][2*(index-28)+:2];
      if (index < 28) parities[k] = bch(bch(parities[k], nibbles[1][k]), nibbles[2][k]);
    end
    return nibbles;
  endfunction

  always_ff @(posedge clk_pixel) begin
    load <= 0;
    for (int slot = 0; slot < 4; slot++) begin
      logic [2:0][3:0] nibbles;
      logic [2:0][1:0] controls;
      logic [23:0] noise;
      logic in_packet, in_island, in_guard, in_run;
      {des, hsyncs, vsyncs, pixels} = {des[9:0], de[slot], hsyncs[9:0], hsync[slot], vsyncs[9:0], vsync[slot], pixels[9:0], rgb[24*slot+:24]};
      since_vsync = vsyncs[10] && !syncs[1] ? 0 : since_vsync + 1;
      if (position < IDLE) position++;
      if (hsyncs[10] && !syncs[0] && (since_vsync < KEEP_OUT - IDLE || since_vsync > KEEP_OUT_END)) position = 0;
      syncs = {vsyncs[10], hsyncs[10]};
      if (since_vsync == RUN) is_scrambled = scramble;
      if (since_vsync == WINDOW) is_encrypted = send_hdcp && bug != FALSE_HDCP;

      // This stands for a cipher, and is none.
      cipher = cipher * 24'd1664525 + 24'd12345;
      noise = is_encrypted ? cipher ^ cipher >> 12 : '0;
      in_packet = position >= PACKETS && position < TRAILING;
      in_island = position >= GUARD && position < IDLE;
      in_guard = !des[10] && des[9:8] != 0;
      in_run = since_vsync >= RUN && since_vsync < RUN + (bug == SHORT_RUN ? 6 : 8);
      if (position % 32 == 0 && position < 96) load <= 1;
      nibbles = {8'd0, 2'b11, syncs};
      if (in_packet) nibbles = packet_nibbles(5'(position - PACKETS)) ^ (noise[11:0] & 12'hff4);
      controls = {1'b0, position < GUARD, 1'b0, position < GUARD || des[7:0] != 0, syncs};
      if (send_hdcp && since_vsync >= WINDOW && since_vsync < WINDOW + 16) controls[2:1] = 4'b1001;

      for (int lane = 0; lane < 3; lane++) begin
        logic [7:0] key, data;
        logic [9:0] symbol;
        key = is_scrambled ? key_of(states[lane]) : '0;
        data = des[10] ? pixels[10][8*lane+:8] ^ noise[8*lane+:8] : in_guard && lane != 1 ? 8'hab : 8'h55;
        if (in_packet || (in_island && lane == 0)) symbol = TERC4[nibbles[lane]^key[3:0]];
        else if (!is_scrambled && (in_guard || in_island)) symbol = data == 8'hab ? 10'h2cc : 10'h133;
        else if (des[10] || in_guard || in_island) begin
          symbol = video_symbol(data ^ key, disparities[lane]);
          disparities[lane] += 2 * $countones(symbol) - 10;
        end else begin
          symbol = !is_scrambled || in_run ? CONTROL[controls[lane]] : SCRAMBLED_CONTROL[{controls[lane], 2'(lane)}^key[4:1]] ^ {10{toggle}};
          disparities[lane] = 0;
        end
        tmds[lane][10*slot+:10] <= symbol;
        states[lane] = in_run ? SEEDS[bug == ONE_SEED ? 0 : lane] : next_state(states[lane]);
      end
      toggle = !toggle;
    end
  end
endmodule
