// Two clocks, a PLL, carry chains and a memory. Define ICE40 or ECP5; without either, "fast" is the reference itself.
module top(input reference, slow, input [3:0] in, output reg [3:0] out = 0, output reg [3:0] tick = 0);
  wire fast;
`ifdef ICE40
  SB_PLL40_CORE #(.FEEDBACK_PATH("SIMPLE"), .DIVF(31), .DIVQ(3), .FILTER_RANGE(2))
    pll(.REFERENCECLK(reference), .PLLOUTGLOBAL(fast), .RESETB(1'b1), .BYPASS(1'b0));
`elsif ECP5
  EHXPLLL #(.CLKI_DIV(1), .CLKFB_DIV(4), .CLKOP_DIV(5), .FEEDBK_PATH("CLKOP"))
    pll(.CLKI(reference), .CLKFB(fast), .CLKOP(fast), .RST(1'b0), .STDBY(1'b0));
`else
  assign fast = reference;
`endif

`ifdef ECP5
  // nextpnr makes these flip-flops parts of their pads.
  wire [3:0] taken;
  IFS1P3DX pads[3:0](.D(in), .SP(1'b1), .SCLK(fast), .CD(1'b0), .Q(taken));
`else
  reg [3:0] taken = 0;
  always @(posedge fast) taken <= in;
`endif

  reg [15:0] sum = 0, mix = 0, word;
  reg [7:0] at = 0;
  reg [15:0] memory[0:255];
  reg [15:0] held = 0;
  reg filled = 0;
  wire [15:0] turned = {mix, mix} >> sum[3:0];
  always @(posedge fast) begin
    at <= at + 1;
    filled <= filled | &at;
    memory[at] <= sum ^ mix;
    word <= memory[at ^ 8'h80];
    held <= filled ? word : 16'h0;
    if (turned[7:0] != held[7:0] || taken[0]) sum <= sum + (taken[1] ? held : mix) + taken;
    mix <= (turned & held | ~turned & sum) ^ {mix[14:0], ~^mix};
    out <= sum[15:12] ^ mix[3:0];
  end

  reg [11:0] count = 0;
  always @(posedge slow) begin
    count <= count + {count[2:0] == 0, 1'b1};
    tick <= count[11:8] ^ count[3:0];
  end
endmodule
