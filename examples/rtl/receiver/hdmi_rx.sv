// An HDMI receiver's decoder: aligned words in, and pixels, stereo or high-bit-rate sound and packets out.
// BUG switches in a habit that works with some sources: "first-packet", "one-sample" or "swapped-colors".
module hdmi_rx #(parameter BUG = "none") (
    input logic clk_pixel, reset,
    input logic [9:0] tmds[3],
    output logic de, hsync, vsync,
    output logic [7:0] red, green, blue,
    output logic audio_valid,
    output logic [23:0] audio_left, audio_right,
    output logic packet_valid,
    output logic [23:0] packet_header,
    output logic [3:0][55:0] packet_sub
);
  localparam logic [9:0] CONTROL[4] = '{'h354, 'h0ab, 'h154, 'h2ab};
  localparam logic [9:0] TERC4[16] = '{
      'h29c, 'h263, 'h2e4, 'h2e2, 'h171, 'h11e, 'h18e, 'h13c, 'h2cc, 'h139, 'h19c, 'h2c6, 'h28e, 'h271, 'h163, 'h2c3
  };

  logic [2:0] is_control;
  logic [2:0][1:0] control;
  logic [2:0][3:0] nibble;
  logic [2:0][7:0] q, data;
  always_comb
    for (int lane = 0; lane < 3; lane++) begin
      {is_control[lane], control[lane], nibble[lane]} = '0;
      for (int value = 0; value < 4; value++) if (tmds[lane] == CONTROL[value]) {is_control[lane], control[lane]} = {1'b1, 2'(value)};
      for (int value = 0; value < 16; value++) if (tmds[lane] == TERC4[value]) nibble[lane] = 4'(value);
      q[lane] = tmds[lane][7:0] ^ {8{tmds[lane][9]}};
      data[lane] = q[lane] ^ {q[lane][6:0], 1'b0} ^ {{7{!tmds[lane][8]}}, 1'b0};
    end

  // A preamble says what the period after it is, and that begins with two guard characters. DVI has neither.
  logic is_island, is_later;
  logic [1:0] guards;
  logic [4:0] index;
  logic [23:0] header;
  logic [3:0][55:0] sub;
  logic [3:0] samples;

  always_ff @(posedge clk_pixel) begin
    {red, green, blue} <= BUG == "swapped-colors" ? {data[0], data[1], data[2]} : data;
    {de, packet_valid, audio_valid} <= '0;
    if (is_control[0]) begin
      {vsync, hsync} <= control[0];
      {is_island, guards, index, is_later} <= {control[2][0], control[1][0], 1'b0, 5'd0, 1'b0};
    end else if (guards != 0) guards <= guards - 1'b1;
    else if (!is_island) de <= 1;
    else begin
      index <= index + 1'b1;
      if (index < 24) header <= {nibble[0][2], header[23:1]};
      if (index < 28) for (int k = 0; k < 4; k++) sub[k] <= {nibble[2][k], nibble[1][k], sub[k][55:2]};
      if (index == 31 && !(BUG == "first-packet" && is_later)) begin
        {packet_valid, is_later, packet_header, packet_sub} <= {2'b11, header, sub};
        if (header[7:0] == 8'h02) samples <= BUG == "one-sample" ? 4'b0001 : header[11:8];
        if (header[7:0] == 8'h09) samples <= 4'b1111;
      end
    end
    if (!is_control[0] && is_island) {vsync, hsync} <= nibble[0][1:0];

    for (int k = 3; k >= 0; k--)
      if (samples[k]) {audio_valid, audio_right, audio_left, samples} <= {1'b1, packet_sub[k][47:0], samples & (samples - 1'b1)};
    if (reset) {is_island, guards, samples} <= '0;
  end
endmodule
