package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Clocks and resets that the hook must find without a telling name. */
class HiddenClocksIT {
  private static final int BITS = 12;
  @TempDir Path folder;

  private static String products(SplittableRandom random) {
    return Stream.generate(
            () ->
                random
                    .ints(0, 8)
                    .distinct()
                    .limit(3)
                    .mapToObj(bit -> (random.nextBoolean() ? "~w[" : "w[") + bit + "]")
                    .collect(Collectors.joining(" & ")))
        .limit(6)
        .collect(Collectors.joining(" | ", "(", ")"));
  }

  @ParameterizedTest
  @EnumSource(names = {"CURRENT", "NEWEST"})
  void aBusOfGatedClocksAndResetsThatDataSharesGainNoHazard(Toolchain tools) throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder text =
        new StringBuilder(
            "module top(input a, b, d, input [7:0] w, output reg [11:0] q, z, u); wire [11:0] g, n;\n");
    for (int bit = 0; bit < BITS; bit++) {
      text.append(
          """
          assign g[#] = b & %s, n[#] = %s;
          always @(posedge g[#]) q[#] <= d;
          always @(posedge a, posedge n[#]) if (n[#]) z[#] <= 0; else z[#] <= d;
          always @(posedge a) u[#] <= n[#] ^ %s;
          """
              .formatted(products(random), products(random), products(random))
              .replace("#", "" + bit));
    }
    Files.writeString(folder.resolve("top.v"), text + "endmodule\n");
    String synthesis = "read_verilog top.v; synth_ice40 -top top ";
    tools.yosys(
        folder, synthesis + "-run :map_luts; aigmap; blackbox =A:whitebox; write_json drawn.json");
    tools.yosysWithCanopy(folder, synthesis + "-json mapped.json", "CANOPY_OBJECTIVE=area");
    JsonCircuit drawn = new JsonCircuit(folder.resolve("drawn.json"));
    JsonCircuit mapped = new JsonCircuit(folder.resolve("mapped.json"));
    for (int bit = 0; bit < BITS; bit++) {
      assertNoNewHazard(drawn, mapped, "port q[" + bit + "]", "C");
      assertNoNewHazard(drawn, mapped, "port z[" + bit + "]", "R");
    }
  }

  private static String pinBefore(JsonCircuit circuit, String port, String pin) {
    String output = circuit.driver(circuit.cells.get(port).inputs().get("D"));
    return circuit.cells.get(output.substring(0, output.lastIndexOf('.'))).inputs().get(pin);
  }

  private static void assertNoNewHazard(
      JsonCircuit drawn, JsonCircuit mapped, String port, String pin) {
    for (int values = 0; values < 256; values++) {
      Set<String> ones = new HashSet<>(Set.of("b"));
      BitSet.valueOf(new long[] {values}).stream().forEach(bit -> ones.add("w[" + bit + "]"));
      for (int bit = 0; bit < 8; bit++) {
        Set<String> changing = Set.of("w[" + bit + "]");
        if (drawn.mostChanges(pinBefore(drawn, port, pin), ones, changing) == 0) {
          assertEquals(
              0,
              mapped.mostChanges(pinBefore(mapped, port, pin), ones, changing),
              port + ones + changing);
        }
      }
    }
  }
}
