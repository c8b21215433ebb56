// Both designs behind the words of hdmi-lab's device protocol.
module devices (
    input clk,
    input is_receiver,
    input planted_bug,
    input [31:0] in,
    output [31:0] out
);
  wire [29:0] character;
  dvi_tx tx (clk, in[24], in[25], in[26], in[23:0], character);

  wire locked, de, hsync, vsync;
  wire [23:0] rgb;
  dvi_rx rx (clk, planted_bug, in[29:0], locked, de, hsync, vsync, rgb);

  assign out = is_receiver ? {4'b0, locked && in[30], vsync, hsync, de, rgb} : {2'b0, character};
endmodule
