// Designs that need more than a clock, or that misbehave. `fault` chooses how.
module unruly (input logic clk, rst, input logic [2:0] fault, output logic [29:0] tmds);
  logic [3:0][9:0] words;
  logic [7:0] unreset;
  int clocks = 0;
  picture source (clk, fault == 1 ? rst : !rst, words);
  assign tmds = fault == 4 && clocks % 5000 == 0 ? words[2:0] ^ 30'(unreset) : words[2:0];
  always_ff @(posedge clk) begin
    clocks <= clocks + 1;
    unreset <= ~{unreset[6:0], !unreset[7]} ^ 8'hfe;
    if (fault == 2 && clocks == 30000) $finish;
    if (fault == 3 && clocks == 30000) for (int spin = 0; $time > 0; spin += 0) if (spin) $display(spin);
  end
endmodule

// Its link is off until a register is written.
module with_registers (
    input logic clk, rst, input logic [3:0] address, input logic [7:0] writedata, input logic write,
    output logic waitrequest, output logic [29:0] tmds
);
  logic [3:0][9:0] words;
  logic is_on;
  logic [2:0] turn;
  assign waitrequest = turn != 0;
  always_ff @(posedge clk) begin
    turn <= rst ? 3'd1 : turn + 1'b1;
    if (rst) is_on <= 0;
    else if (write && !waitrequest && address == 2) is_on <= writedata == 8'ha5;
  end
  picture source (clk, is_on, words);
  assign tmds = words[2:0];
endmodule

// It starts its link once hot plug is high and the EDID's second byte has been read as FF. A bit takes 4 * QUARTER clocks.
module with_ddc #(parameter QUARTER = 80) (input logic clk, rst, hpd, inout wire ddc_scl, ddc_sda, output logic [29:0] tmds);
  // Start, address 50 to read, the display's acknowledge, a byte and ours, a byte and none, stop.
  localparam logic [28:0] BITS = {1'b0, 8'ha1, 1'b1, 8'hff, 1'b0, 8'hff, 1'b1, 1'b0};
  logic [3:0][9:0] words;
  logic [28:0] read;
  logic scl, sda;
  int count, at, quarter;
  assign ddc_scl = scl ? 1'bz : 1'b0;
  assign ddc_sda = sda ? 1'bz : 1'b0;
  always_ff @(posedge clk)
    if (rst || !hpd) {scl, sda, read, count, at, quarter} <= {2'b11, 29'd0, 32'd0, 32'd28, 32'd0};
    else if (count < QUARTER - 1) count <= count + 1;
    else begin
      {count, quarter} <= {32'd0, (quarter + 1) % 4};
      if (at < 0) sda <= sda || quarter == 1;
      else if (quarter == 0) scl <= at == 28;
      else if (quarter == 1) sda <= BITS[at];
      else if (quarter == 2) scl <= 1;
      else {read[at], at} <= {ddc_sda, at - 1};
    end
  picture source (clk, at < 0 && read[19:2] == {1'b0, 8'h00, 1'b0, 8'hff}, words);
  assign tmds = words[2:0];
endmodule

// A receiver at its pins, which slips bits until each lane shows control symbols.
module serial_rx (
    input logic tmds_clk_p, tmds_clk_n, input logic [2:0] tmds_p, tmds_n,
    output logic de, hsync, vsync, output logic [7:0] red, green, blue
);
  logic reference, fast, slow, locked, feedback;
  logic [9:0] words[3];
  IBUFDS clock_pins (.I(tmds_clk_p), .IB(tmds_clk_n), .O(reference));
  PLLE2_BASE #(.CLKFBOUT_MULT(30), .CLKOUT0_DIVIDE(6), .CLKOUT1_DIVIDE(30)) pll (
      .CLKIN1(reference), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(fast), .CLKOUT1(slow), .LOCKED(locked)
  );
  for (genvar lane = 0; lane < 3; lane++) begin : lanes
    logic serial, delayed, shift1, shift2;
    logic [9:0] w, quiet = '0;
    logic [3:0] run = '0;
    IBUFDS pins (.I(tmds_p[lane]), .IB(tmds_n[lane]), .O(serial));
    IDELAYE2 taps (.IDATAIN(serial), .DATAOUT(delayed));
    ISERDESE2 #(.DATA_WIDTH(10), .IOBDELAY("IFD"), .INTERFACE_TYPE("NETWORKING")) master (
        .CLK(fast), .CLKB(!fast), .CLKDIV(slow), .RST(!locked), .DDLY(delayed), .BITSLIP(quiet == 400), .SHIFTOUT1(shift1), .SHIFTOUT2(shift2),
        .Q1(w[9]), .Q2(w[8]), .Q3(w[7]), .Q4(w[6]), .Q5(w[5]), .Q6(w[4]), .Q7(w[3]), .Q8(w[2])
    );
    ISERDESE2 #(.DATA_WIDTH(10), .SERDES_MODE("SLAVE"), .INTERFACE_TYPE("NETWORKING")) slave (
        .CLK(fast), .CLKB(!fast), .CLKDIV(slow), .RST(!locked), .BITSLIP(quiet == 400), .SHIFTIN1(shift1), .SHIFTIN2(shift2), .Q3(w[1]), .Q4(w[0])
    );
    always_ff @(posedge slow) begin
      run <= w[7:0] == 8'h54 || w[7:0] == 8'hab ? run + 4'(run < 12) : '0;
      quiet <= run == 12 || quiet == 400 ? '0 : quiet + 1'b1;
    end
    assign words[lane] = w;
  end
  hdmi_rx decoder (.clk_pixel(slow), .reset(!locked), .tmds(words), .de, .hsync, .vsync, .red, .green, .blue);
endmodule

// Its picture is one color whose symbol is balanced, so its words change only with the syncs.
module flat (input logic clk_27mhz, rst, output logic [29:0] tmds);
  logic de, hs, vs;
  raster timing (.clk(clk_27mhz), .rst, .run(1'b1), .de, .hs, .vs);
  dvi link (clk_27mhz, de, hs, vs, 24'h101010, tmds);
endmodule

// It ends before its link shows a rate: the file of its palette is nowhere.
module without_rom (input logic clk_27mhz, rst, output logic [29:0] tmds);
  logic [29:0] palette[2];
  initial $readmemh({"pal", "ette"}, palette);
  assign tmds = palette[rst];
endmodule
