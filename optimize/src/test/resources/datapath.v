// Something for each move. The netlists beside it are from synth_ice40 and synth_ecp5 of Yosys 0.67, without the
// modules of their libraries.
module top(input clk, other, rst, input [11:0] d, input [2:0] c, output [11:0] q, output [3:0] flags, output far);
  reg [11:0] in = 0, a = 0, b = 0, sum = 0, longer = 0, out = 0, held = 0, mixed = 0;
  reg [2:0] control = 0, go = 0;
  reg clear = 0, less = 0, ones = 0;
  reg [1:0] crossing = 0;

  // A comparison in gates, which Yosys gives no chain.
  function below(input [11:0] x, input [11:0] y);
    integer i;
    begin
      below = 0;
      for (i = 0; i < 12; i = i + 1) below = x[i] ^ y[i] ? y[i] : below;
    end
  endfunction

  always @(posedge clk) begin
    in <= d ^ out;
    control <= c ^ out[2:0];
    go <= control ^ {control[0], control[2:1]};
    clear <= rst ^ less;
    if (go[0]) a <= in;
    if (clear) b <= 12'h0f3; else if (go[1]) b <= a ^ in;
    sum <= (a + b) ^ {12{go[2]}};
    longer <= {a[5:0], in[5:0]} - {b[11:6], held[5:0]} + sum;
    held <= ((sum ^ longer ^ a) & {12{go[2]}}) | (held & {12{!go[2]}});
    mixed <= (held ^ b ^ longer ^ in) & {12{go[1]}};
    less <= below(sum, held);
    ones <= &{a, sum};
    out <= mixed ^ longer;
  end
  always @(posedge other) crossing <= {crossing[0], ones};

  assign q = out;
  assign flags = {{3{less}} ^ go, a > 12'd1234};
  assign far = crossing[1];
endmodule
