// An HDMI 2.0 receiver of four characters a clock. It descrambles once it has been told to over SCDC, gives PCM and
// HBR on eight ports, and has CEC and an audio return channel.
module display (
    input logic clk_pixel, clk_400khz, clk_arc, ddc_scl, ddc_sda_in,
    input logic [39:0] tmds[3],
    input logic [3:0] bug,
    input logic [1:0] fault,
    output logic [3:0] de = '0, hsync = '0, vsync = '0,
    output logic [95:0] rgb = '0,
    output logic audio_valid = 0,
    output logic [27:0] audio[8] = '{default: 0},
    output logic arc_out = 0,
    inout wire cec
);
  import codes::*;

  // It takes a write's three bytes from the bus, and acknowledges nothing.
  logic [27:0] written = '0;
  logic scl = 1, sda = 1, descrambles = 0;
  always_ff @(posedge clk_pixel) begin
    {scl, sda} <= {ddc_scl, ddc_sda_in};
    if (ddc_scl && !scl) written <= {written[26:0], sda};
    if (scl && ddc_scl && ddc_sda_in && !sda && written[27:20] == 8'ha8 && written[18:11] == 8'h20) descrambles <= written[2];
  end

  // For each symbol: whether it is a plain control symbol, or a scrambled one, and its value as one of those or as TERC4.
  logic [5:0] meanings[1024];
  initial begin
    for (int symbol = 0; symbol < 1024; symbol++) meanings[symbol] = '0;
    for (int code = 0; code < 16; code++) begin
      meanings[TERC4[code]] = 6'(code);
      meanings[SCRAMBLED_CONTROL[code]] = 6'(16 + code);
      meanings[~SCRAMBLED_CONTROL[code]] = 6'(16 + code);
      meanings[CONTROL[code/4]] = 6'(32 + code);
    end
  end

  logic [2:0][15:0] states = SEEDS;
  logic [23:0] header = '0;
  logic [3:0][55:0] sub = '0, frames = '0;
  logic [3:0] waiting = '0;
  logic [4:0] index = '0;
  logic [1:0] syncs = '0, guards = '0;
  logic is_island = 0, is_stereo = 0;
  always_ff @(posedge clk_pixel) begin
    for (int slot = 0; slot < 4; slot++) begin
      logic [2:0][3:0] nibbles;
      logic [2:0][1:0] controls;
      logic [1:0] kind;
      for (int lane = 0; lane < 3; lane++) begin
        logic [9:0] symbol;
        logic [7:0] key, q;
        symbol = tmds[lane][10*slot+:10];
        key = descrambles ? key_of(states[lane]) : '0;
        kind = meanings[symbol][5:4];
        nibbles[lane] = meanings[symbol][3:0] ^ key[3:0];
        controls[lane] = meanings[symbol][3:2] ^ (kind[0] ? key[4:3] : '0);
        q = symbol[7:0] ^ {8{symbol[9]}};
        rgb[24*slot+8*lane+:8] <= q ^ {q[6:0], 1'b0} ^ {{7{!symbol[8]}}, 1'b0} ^ key;
        states[lane] = kind[1] ? SEEDS[bug == ONE_SEED ? 0 : lane] : next_state(states[lane]);
      end
      de[slot] <= kind == 0 && guards == 0 && !is_island;
      if (kind != 0) {syncs, is_island, guards, index} = {controls[0], controls[2][0], controls[1][0], 1'b0, 5'd0};
      else if (guards != 0) guards--;
      else if (is_island) begin
        if (index < 24) header[index] = nibbles[0][2];
        if (index < 28) for (int k = 0; k < 4; k++) sub[k][2*index+:2] = {nibbles[2][k], nibbles[1][k]};
        if (index == 31 && header[7:0] inside {8'h02, 8'h09}) begin
          {frames, is_stereo} = {sub, header[7:0] != 8'h09 && !header[12]};
          waiting = is_stereo ? header[11:8] : 4'd1;
        end
        index++;
      end
      if (kind == 0 && is_island) syncs = nibbles[0][1:0];
      {vsync[slot], hsync[slot]} <= syncs;
    end

    audio_valid <= waiting[0];
    for (int channel = 0; channel < 8; channel++) begin
      logic [55:0] frame;
      frame = frames[channel/2];
      audio[channel] <= {frame[24*(channel%2)+:24], 4'd0};
    end
    {waiting, frames} = {waiting >> 1, frames >> 56};
  end

  // A cell of IEC 60958 in each clock. The sound is silence at 48 kHz, and `fault` 1 leaves the parity out.
  logic [7:0] block_frame = '0;
  logic [6:0] cell_index = '0;
  wire c = block_frame == 25;
  wire [31:0] slots = {c && fault != 1, c, 30'd0};
  wire [7:0] flips = cell_index[6] ? 8'b10010110 : block_frame == 0 ? 8'b10011100 : 8'b10010011;
  always_ff @(posedge clk_arc) begin
    cell_index <= cell_index + 1'b1;
    if (&cell_index) block_frame <= block_frame == 191 ? '0 : block_frame + 1'b1;
    arc_out <= arc_out ^ (cell_index[5:3] == 0 ? flips[~cell_index[2:0]] : !cell_index[0] || slots[cell_index[5:1]]);
  end

  cec_device control (.clk_400khz, .address(4'd0), .physical(16'h0000), .fault(2'd2), .cec);
endmodule
