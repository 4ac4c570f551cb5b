// Only w reads the button, which may change at any time.
module top(input clk, input [6:0] a, input button, output reg y, z, w);
  localparam [127:0] Y = 128'hcd613e30d8f16adf91b7584a2265b1f5, Z = 128'h1e2feb89414c343c1027c4d1c386bbc4;
  reg [6:0] first = 0, r = 0;
  always @(posedge clk) begin
    first <= a;
    r <= first ^ {first[5:0], 1'b1};
    y <= Y[r];
    z <= Z[r];
    w <= button ? Z[~r] : Y[~r];
  end
endmodule
