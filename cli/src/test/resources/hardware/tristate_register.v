// The register o keeps a multiplier's glitches off a pin that can float.
module top(input clk, input [15:0] a, input oe, output p);
  reg [15:0] r = 0, s = 0;
  reg o = 0, e = 0;
  always @(posedge clk) begin
    r <= a;
    e <= oe;
    s <= r ^ {s[14:0], s[15]};
    o <= s[7:0] * s[15:8] > 16'd12345;
  end
  assign p = e ? o : 1'bz;
endmodule
