package dev.canopy.internal.targets.ice40;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.LibraryFile;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.TimingAnalysis;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class Ice40LibraryTest {
  private static final String CHAIN =
      """
      .model t
      .inputs clock a b c
      .outputs q
      .subckt SB_CARRY I0=a I1=b CI=c CO=first
      .subckt SB_CARRY I0=a I1=b CI=first CO=second
      .names second q d
      11 1
      .names a b enable
      11 1
      .subckt SB_DFFE C=clock D=d E=enable Q=q
      .end
      """;
  private static final Design DESIGN = Circuits.parse(CHAIN);

  private static int sink(String net) {
    return DESIGN.shell().sinks().indexOf(net);
  }

  private static int source(String net) {
    return DESIGN.shell().sources().indexOf(net);
  }

  private static int delay(Surroundings around, String from, String to) {
    return around.arcs().stream()
        .filter(arc -> arc.sink() == sink(from) && arc.source() == source(to))
        .mapToInt(TimingAnalysis.Arc::delay)
        .max()
        .orElseThrow();
  }

  @Test
  void aChainHasWiresOnlyWhereItIsEnteredAndLeft() {
    Surroundings around = Ice40Library.library(Ice40.grade("hx"), DESIGN).around();
    assertEquals(700 + 82 + 259, delay(around, "a", "first"));
    assertEquals(126 + 259 + 98 + 316, delay(around, "first", "second"));
  }

  @Test
  void anEnableIsDueLongBeforeTheData() {
    Surroundings around = Ice40Library.library(Ice40.grade("hx"), DESIGN).around();
    assertEquals(
        List.of(21, 100 + 1400 + 260, 0),
        Stream.of("d", "enable", "clock").map(net -> around.setup(sink(net))).toList());
    assertEquals(540, around.arrival(source("q")));
    assertTrue(around.carryLuts().isRegistered(sink("d")));
    assertFalse(around.carryLuts().isRegistered(sink("enable")));
  }

  @Test
  void aSlowerGradeHasSlowerWires() {
    assertEquals(
        100 + 3100 + 500,
        Ice40Library.library(Ice40.grade("up"), DESIGN).around().setup(sink("enable")),
        1);
  }

  @Test
  void aGradeIsKnownByTheLutsThatYosysGives() {
    String luts = "1 1 465\n2 1 465 558\n3 1 465 558 589\n4 1 465 558 589 662\n";
    assertEquals(Optional.of("lp"), gradeOf(luts));
    assertEquals(Optional.empty(), gradeOf(luts.replace("662", "663")));
  }

  private static Optional<String> gradeOf(String luts) {
    return Ice40.grade(
            LibraryFile.readWithWires(Text.decode("luts", luts.getBytes(UTF_8)), 400), 400)
        .map(Grade::name);
  }
}
