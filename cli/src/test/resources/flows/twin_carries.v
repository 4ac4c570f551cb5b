// Two chains start with the same operands, and nextpnr can put the LUT and its flip-flop in either.
module twins(input clk, input en, input [11:0] x, output reg sum, output reg [1:0] out, output reg [7:0] q);
  reg [11:0] r;
  wire [3:0] c, d;
  wire s;
  SB_CARRY twin_a(.I0(r[0]), .I1(r[1]), .CI(1'b1), .CO(c[0]));
  SB_CARRY twin_b(.I0(r[0]), .I1(r[1]), .CI(1'b0), .CO(d[0]));
  SB_LUT4 #(.LUT_INIT(16'h6996)) both(.I0(1'b0), .I1(r[0]), .I2(r[1]), .I3(1'b1), .O(s));
  SB_CARRY a1(.I0(r[2]), .I1(r[3]), .CI(c[0]), .CO(c[1]));
  SB_CARRY b1(.I0(r[4]), .I1(r[5]), .CI(d[0]), .CO(d[1]));
  SB_CARRY b2(.I0(r[6]), .I1(r[7]), .CI(d[1]), .CO(d[2]));
  always @(posedge clk) begin
    r <= x;
    out <= {c[1], d[2]};
    q <= r[7:0] ^ (r[11:4] & {8{^out}}) ^ {8{sum}};
    if (en) sum <= s;
  end
endmodule
