// A DVI transmitter: one pixel in and one character out in each clock.
module tmds_encoder (
    input clk,
    input de,
    input [1:0] control,
    input [7:0] d,
    output reg [9:0] symbol
);
  wire use_xnor = $countones(d) > 4 || ($countones(d) == 4 && !d[0]);
  reg [7:0] q;
  always @* begin
    q[0] = d[0];
    for (integer i = 1; i < 8; i++) q[i] = q[i-1] ^ d[i] ^ use_xnor;
  end

  // Both count ones minus zeros, in halves.
  reg signed [4:0] disparity = 0;
  wire signed [4:0] balance = 5'($countones(q)) - 5'sd4;
  wire invert = disparity == 0 || balance == 0 ? use_xnor : disparity[4] == balance[4];
  wire [9:0] video = {invert, !use_xnor, invert ? ~q : q};

  always @(posedge clk) begin
    disparity <= de ? disparity + 5'($countones(video)) - 5'sd5 : 0;
    symbol <= de ? video : (control[0] ? 10'h0ab : 10'h354) ^ {control[1], 9'b0};
  end
endmodule

module dvi_tx (
    input clk,
    input de,
    input hsync,
    input vsync,
    input [23:0] rgb,
    output [29:0] character
);
  tmds_encoder blue (clk, de, {vsync, hsync}, rgb[7:0], character[9:0]);
  tmds_encoder green (clk, de, 2'b00, rgb[15:8], character[19:10]);
  tmds_encoder red (clk, de, 2'b00, rgb[23:16], character[29:20]);
endmodule
