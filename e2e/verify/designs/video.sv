// The ways of taking pixels.
module by_counters #(parameter LATENCY = 3, X0 = 0, Y0 = 0) (
    input logic clk, rst_n, input logic [4:0] r, b, input logic [5:0] g, output logic [9:0] sx, sy, output logic [29:0] tmds
);
  logic de, hs, vs;
  logic [2:0] late;
  raster #(X0, Y0) timing (.clk, .rst(!rst_n), .run(1'b1), .x(sx), .y(sy), .de, .hs, .vs);
  delay #(LATENCY) flags (clk, {de, hs, vs}, late);
  dvi link (clk, late[2], late[1], late[0], {r, 3'd0, g, 2'd0, b, 3'd0}, tmds);
endmodule

module by_request (input logic clk, rst, doubles, input logic [23:0] pixel, output logic pixel_req, output logic [9:0] tmds_b, tmds_g, tmds_r);
  logic de, hs, vs;
  logic [9:0] x;
  logic [2:0] late;
  raster timing (.clk, .rst, .run(1'b1), .x, .de, .hs, .vs);
  assign pixel_req = de && !(doubles && x[0]);
  delay #(2) flags (clk, {de, hs, vs}, late);
  dvi link (clk, late[2], late[1], late[0], pixel, {tmds_r, tmds_g, tmds_b});
endmodule

// It shows black for its first `hidden` frames.
module by_stream (
    input logic [2:0] hidden,
    input logic aclk, aresetn, s_axis_tvalid, s_axis_tuser, s_axis_tlast, input logic [23:0] s_axis_tdata,
    output logic s_axis_tready, output logic [29:0] tmds
);
  logic hs, vs, de;
  raster timing (.clk(aclk), .rst(!aresetn), .run(s_axis_tvalid), .de, .hs, .vs);
  assign s_axis_tready = de;
  int frames = 0;
  always_ff @(posedge aclk) frames <= frames + int'(de && s_axis_tuser);
  dvi link (aclk, de, hs, vs, frames + int'(s_axis_tuser) < hidden ? '0 : {s_axis_tdata[23:16], s_axis_tdata[7:0], s_axis_tdata[15:8]}, tmds);
endmodule

// Nothing in its names says which control bit is which, or the order of the colors. `fault` switches a mistake in.
module nameless (input logic clk, de, input logic [1:0] ctrl, input logic [23:0] data, input logic [2:0] fault, output logic [29:0] q);
  logic [23:0] late = '0, rgb;
  logic [2:0][9:0] words;
  always_ff @(posedge clk) late <= data;
  assign rgb = fault == 1 ? {data[7:0], data[15:8], data[23:16]} : fault == 2 ? late : fault == 3 ? data & ~24'h000400 : data;
  dvi link (clk, de, ctrl[fault==4], ctrl[fault!=4], rgb, words);
  assign q = fault == 5 ? {words[0], words[1], words[2]} : words;
endmodule

module two_symbols (input logic clk, input logic [1:0] de, hsync, vsync, input logic [47:0] rgb, output logic [19:0] out_b, out_g, out_r);
  localparam logic [9:0] CONTROL[4] = '{'h354, 'h0ab, 'h154, 'h2ab};
  logic [2:0][19:0] words = '0;
  int disparity[3] = '{0, 0, 0};
  assign {out_r, out_g, out_b} = words;
  always_ff @(posedge clk)
    for (int lane = 0; lane < 3; lane++)
      for (int slot = 0; slot < 2; slot++) begin
        logic [7:0] d, q;
        logic use_xnor, invert;
        d = rgb[24*slot+8*lane+:8];
        use_xnor = $countones(d) > 4 || ($countones(d) == 4 && !d[0]);
        q[0] = d[0];
        for (int i = 1; i < 8; i++) q[i] = q[i-1] ^ d[i] ^ use_xnor;
        invert = disparity[lane] == 0 || $countones(q) == 4 ? use_xnor : (disparity[lane] > 0) == ($countones(q) > 4);
        words[lane][10*slot+:10] <= de[slot] ? {invert, !use_xnor, q ^ {8{invert}}} : CONTROL[lane == 0 ? {vsync[slot], hsync[slot]} : 0];
        disparity[lane] = de[slot] ? disparity[lane] + 2 * $countones({invert, !use_xnor, q ^ {8{invert}}}) - 10 : 0;
      end
endmodule

// Sixteen bits a component: each pixel is two characters, low byte first. A patch adds the General Control Packet.
module deep (input logic clk_pixel, clk_link, reset, de, hsync, vsync, input logic [47:0] rgb, output logic [9:0] tmds[3]);
  logic [50:0] held = '0;
  logic toggle = 0, seen = 0;
  logic [23:0] bytes;
  always_ff @(posedge clk_pixel) {held, toggle} <= {de, hsync, vsync, rgb, !toggle};
  always_ff @(posedge clk_link) seen <= toggle;
  assign bytes = seen != toggle ? {held[39:32], held[23:16], held[7:0]} : {held[47:40], held[31:24], held[15:8]};
  hdmi_core #(.VIC(0)) core (clk_link, 1'b0, reset, held[50], held[49], held[48], bytes, 16'd0, 16'd0, tmds);
endmodule

module subsampled (input logic clk, reset, de, hsync, vsync, input logic [11:0] y, cbcr, output logic [9:0] tmds[3]);
  hdmi_core #(.VIC(0)) core (clk, 1'b0, reset, de, hsync, vsync, {cbcr[11:4], y[11:4], cbcr[3:0], y[3:0]}, 16'd0, 16'd0, tmds);
endmodule
