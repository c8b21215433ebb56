// A receiver of deep color on the link's clock alone. Its lines must start at packing phase 0. Fault 1 loses blue's lowest bit.
module deep_rx (
    input logic clk, reset, input logic [4:0] depth, input logic fault, input logic [9:0] tmds[3],
    output logic pixel_ce, de, hsync, vsync, output logic [15:0] red, green, blue,
    output logic audio_valid, output logic [23:0] audio_left, audio_right
);
  logic is_video, h, v;
  logic [2:0][7:0] bytes;
  logic [2:0][23:0] held = '0, bits;
  logic [4:0] count = '0, before_byte;
  logic was_video = 0;
  hdmi_rx decoder (
      .clk_pixel(clk), .reset, .tmds, .de(is_video), .hsync(h), .vsync(v), .red(bytes[2]), .green(bytes[1]), .blue(bytes[0]),
      .audio_valid, .audio_left, .audio_right
  );
  assign before_byte = is_video && !was_video ? '0 : count;
  always_comb for (int lane = 0; lane < 3; lane++) bits[lane] = held[lane] & ~(24'hffffff << before_byte) | 24'(bytes[lane]) << before_byte;
  always_ff @(posedge clk) begin
    {was_video, pixel_ce, count, held} <= {is_video, 1'b0, before_byte + 5'd8, bits};
    if (before_byte + 8 >= depth) begin
      {pixel_ce, de, hsync, vsync, count} <= {1'b1, is_video, h, v, before_byte + 5'd8 - depth};
      {red, green, blue} <= {16'(bits[2] << 16 - depth), 16'(bits[1] << 16 - depth), 16'((bits[0] & ~24'(fault)) << 16 - depth)};
      for (int lane = 0; lane < 3; lane++) held[lane] <= bits[lane] >> depth;
    end
  end
endmodule

// Lane 1 is a bit off for the first `patience` thousand clocks. With `fault`, a register that is never set inverts red.
module slow_rx (
    input logic clk, reset, fault, input logic [15:0] patience, input logic [9:0] tmds[3],
    output logic pll_locked, de, hsync, vsync, output logic [7:0] red, green, blue,
    output logic packet_valid, output logic [23:0] packet_header, output logic [3:0][55:0] packet_sub
);
  int clocks = 0;
  logic inverts, is_video;
  logic [7:0] plain;
  logic [9:0] words[3];
  always_ff @(posedge clk) {clocks, inverts} <= {clocks + 1, inverts};
  assign words = '{tmds[0], clocks < 1000 * patience ? tmds[1] >> 1 : tmds[1], tmds[2]};
  assign {pll_locked, red, de} = {1'b1, plain ^ {8{fault && inverts}}, is_video && patience < 9999};
  hdmi_rx decoder (.clk_pixel(clk), .tmds(words), .red(plain), .de(is_video), .audio_valid(), .audio_left(), .audio_right(), .*);
endmodule
