package dev.canopy.internal.targets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.io.Text;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetTest {
  /** Two LUTs in a row, with a carry cell between them. */
  private static final Design CHAIN =
      Circuits.parse(
"""
.model t
.inputs a b
.outputs y
.names a b s
11 1
.subckt CARRY I=s J=a O=c
.names c b y
10 1
.end
""");

  private static Target target(Design design, String library, boolean trades) {
    return new Target(
        4,
        Optional.of(LibraryFile.read(Text.decode("library", library.getBytes(UTF_8)))),
        new Objective(true, Double.POSITIVE_INFINITY, 1, trades, 0),
        design,
        CellPaths.of(design.shell(), new CellPaths.Assumptions(model -> false, false)));
  }

  /** One LUT for each gate. */
  private static LutNetwork luts(GateGraph logic) {
    LutNetworkBuilder builder = new LutNetworkBuilder(logic.inputs());
    int[] literals = Lit.tableWithInputs(logic.size(), logic.inputs());
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      int width = logic.width(node);
      literals[node] =
          builder.add(
              Lit.map(literals, logic.fanins(node)), Truth.of(width, m -> m == (1 << width) - 1));
    }
    return builder.build(Lit.map(literals, logic.outputs()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"{OTHER: 7}|2", "{CARRY: 7}|11", "{CARRY: {I: 1}}|5", "{CARRY: {I: 1, J: 9}}|11"})
  void aPathRunsThroughACellThatHasADelay(String cells, double delay) {
    Target target = target(CHAIN, "luts: [{inputs: 4, delay: 2}]\ncells: " + cells, true);
    assertEquals(
        delay, target.spec().orElseThrow().time(target.price(luts(CHAIN.logic())).delay()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1, 1, 1, 1, 1, 1|6", "1, 2, 3, 3, 3, 5|5", "1, 1, 1, 1, 2, 4|4"})
  void theThriftySizeTakesInASignalForTheLeastArea(String areas, int thrifty) {
    StringBuilder library = new StringBuilder("luts:\n");
    int inputs = 0;
    for (String area : Text.words(areas.replace(',', ' '))) {
      library.append("  - {inputs: " + ++inputs + ", area: " + area + "}\n");
    }
    assertEquals(thrifty, target(CHAIN, library.toString(), true).library().thriftySize());
  }

  @Test
  void aCellOnALoopStaysUntimed() {
    Design looped =
        Circuits.parse(
            ".model t\n.inputs a\n.outputs c\n.names a c s\n11 1\n.subckt CARRY I=s O=c\n.end\n");
    assertTrue(
        target(looped, "luts: [{inputs: 4}]\ncells: {CARRY: 1}", true).timing().arcs().isEmpty());
  }

  @Test
  void delayIsBoughtOnlyAtItsPriceAndNeverGivenBack() {
    Target trading = target(CHAIN, "luts: [{inputs: 4}]", true);
    Price present = new Price(100, 0, 0, 0, 100, 10, 0, 0);
    Price dear = new Price(300, 0, 0, 0, 300, 9, 0, 0);
    assertTrue(trading.isBetter(new Price(102, 0, 0, 0, 102, 9, 0, 0), present));
    assertFalse(trading.isBetter(dear, present) || trading.isBetter(present, dear));
    assertTrue(target(CHAIN, "luts: [{inputs: 4}]", false).isBetter(dear, present));
  }
}
