package dev.canopy.internal.cli;

import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Random Verilog with arithmetic, all kinds of flip-flop, two clocks, a memory and cells that are
 * placed by hand.
 */
final class RandomRtl {
  private static final int REGISTERS = 14;
  private static final int WIDTH = 10;

  private final SplittableRandom random;
  private final StringBuilder text = new StringBuilder();

  private RandomRtl(long seed) {
    random = new SplittableRandom(seed);
  }

  static String of(String family, long seed) {
    RandomRtl design = new RandomRtl(seed);
    design.line(
        "module top(input a, b, clear, input [9:0] in, output [%d:0] out);",
        (REGISTERS + 2) * WIDTH - 1);
    design.line("wire [9:0] hand;");
    IntStream.range(0, REGISTERS)
        .forEach(i -> design.line("reg [9:0] r%d = %d;", i, design.start(i)));
    IntStream.range(0, REGISTERS).forEach(design::register);
    design.line(
        "reg [9:0] memory [0:15], read = 0; integer i; initial for (i = 0; i < 16; i = i + 1) memory[i] = i;");
    design.line(
        "always @(posedge a) begin if (%s) memory[r0[3:0]] <= %s; read <= memory[r1[3:0]]; end",
        design.bit(), design.word(1));
    if (family.equals("ice40")) {
      design.ice40Cells();
    } else {
      design.ecp5Cells();
    }
    design.line(
        "assign out = {read, hand, %s};",
        IntStream.range(0, REGISTERS)
            .mapToObj(i -> i % 3 == 0 ? "r" + i : "r" + i + " ^ r" + (i - 1))
            .collect(Collectors.joining(", ")));
    return design.text + "endmodule\n";
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void line(String format, Object... values) {
    text.append(format.formatted(values)).append('\n');
  }

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** ECP5 starts a flip-flop at the value of its asynchronous reset. */
  private int start(int register) {
    return register % 2 == 0 ? 0 : 37 * register;
  }

  private String signal() {
    return random.nextInt(8) == 0 ? any("in", "hand") : "r" + random.nextInt(REGISTERS);
  }

  private String bit() {
    return signal() + "[" + random.nextInt(WIDTH) + "]";
  }

  private String ownBit() {
    return "r" + random.nextInt(REGISTERS) + "[" + random.nextInt(WIDTH) + "]";
  }

  private String condition() {
    return switch (random.nextInt(5)) {
      case 0 -> signal() + " < " + any(signal(), "10'd" + random.nextInt(1 << WIDTH));
      case 1 -> bit() + " && !" + bit();
      case 2 -> "(" + signal() + " & 7) == (" + signal() + " & 7)";
      default -> bit();
    };
  }

  private String word(int depth) {
    if (depth == 0) {
      return signal();
    }
    return switch (random.nextInt(6)) {
      case 0 -> "(" + condition() + " ? " + word(depth - 1) + " : " + word(depth - 1) + ")";
      case 1 ->
          "("
              + word(depth - 1)
              + any(" + ", " - ", " ^ ")
              + "10'd"
              + random.nextInt(1 << WIDTH)
              + ")";
      case 2 -> "(" + word(depth - 1) + " ^ " + signal() + " >> " + random.nextInt(1, 5) + ")";
      default ->
          "("
              + any("", "", "~")
              + word(depth - 1)
              + any(" + ", " - ", " ^ ", " | ")
              + word(depth - 1)
              + ")";
    };
  }

  private void register(int i) {
    String edge = i == 1 ? "negedge a" : i >= REGISTERS - 2 ? "posedge b" : "posedge a";
    String assign = "r" + i + " <= ";
    String next = assign + word(random.nextInt(1, 3)) + ";";
    String reset =
        "if (" + bit() + " && " + bit() + ") " + assign + random.nextInt(1 << WIDTH) + "; else ";
    String enable = "if (" + condition() + ") ";
    if (random.nextInt(5) == 0) {
      line(
          "always @(%s or posedge clear) if (clear) %s%d; else %s%s",
          edge, assign, start(i), any("", enable), next);
    } else {
      line(
          "always @(%s) %s%s",
          edge, any("", "", enable, reset, reset + enable, enable + reset), next);
    }
  }

  private void ice40Cells() {
    line("wire [4:0] c; assign c[0] = %s;", any("0", "1", ownBit()));
    for (int i = 0; i < 4; i++) {
      line(
          "SB_CARRY carry%d(.CI(c[%d]), .I0(%s), .I1(%s), .CO(c[%d]));",
          i, i, ownBit(), any(ownBit(), "1'b0", "1'b1"), i + 1);
      line(
          "SB_LUT4 #(%d) lut%d(.I0(%s), .I1(%s), .I2(c[%d]), .I3(c[%d]), .O(hand[%d]));",
          random.nextInt(1 << 16), i, ownBit(), ownBit(), random.nextInt(5), i + 1, i);
    }
    for (int i = 4; i < WIDTH; i++) {
      String kind = any("SR", "SS", "ESR", "ESS", "E", "NE");
      line(
          "SB_DFF%s flop%d(.C(a), .D(%s), %s%s.Q(hand[%d]));",
          kind,
          i,
          any(ownBit(), "c[4]", "1'b0"),
          kind.contains("E") ? ".E(" + any(ownBit(), "1'b1") + "), " : "",
          kind.contains("S") ? "." + kind.charAt(kind.length() - 1) + "(" + ownBit() + "), " : "",
          i);
    }
  }

  private void ecp5Cells() {
    line("wire [2:0] c; assign c[0] = 0;");
    for (int i = 0; i < 2; i++) {
      String pins =
          Stream.of("A0", "B0", "C0", "D0", "A1", "B1", "C1", "D1")
              .map(pin -> "." + pin + "(" + any(ownBit(), ownBit(), "1'b1") + ")")
              .collect(Collectors.joining(", "));
      line(
          "CCU2C #(.INIT0(%d), .INIT1(%d), .INJECT1_0(\"%s\"), .INJECT1_1(\"%s\")) carry%d(.CIN(c[%d]), %s, .S0(hand[%d]), .S1(hand[%d]), .COUT(c[%d]));",
          random.nextInt(1 << 16),
          random.nextInt(1 << 16),
          any("YES", "NO"),
          any("YES", "NO"),
          i,
          i,
          pins,
          2 * i,
          2 * i + 1,
          i + 1);
    }
    for (int i = 4; i < WIDTH; i++) {
      line(
          "TRELLIS_FF #(.CEMUX(\"%s\"), .CLKMUX(\"%s\"), .LSRMUX(\"%s\"), .REGSET(\"%s\")) flop%d(.CLK(a), .DI(%s), .CE(%s), .LSR(%s), .Q(hand[%d]));",
          any("1", "CE", "INV"),
          any("CLK", "CLK", "INV"),
          any("LSR", "INV"),
          any("SET", "RESET"),
          i,
          any(ownBit(), "c[2]", "1'b0"),
          ownBit(),
          ownBit(),
          i);
    }
  }
}
