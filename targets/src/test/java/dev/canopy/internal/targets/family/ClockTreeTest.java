package dev.canopy.internal.targets.family;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Constraints;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Timing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which paths set which clock's rate. */
class ClockTreeTest {
  private final List<String> warnings = new ArrayList<>();

  private DeviceNetlist read(CellsJson design, String sdc) {
    Constraints constraints = Constraints.read(Text.decode("a.sdc", sdc.getBytes(UTF_8)));
    return DeviceNetlist.read(
        "a.json",
        design.bytes(),
        new DeviceNetlist.Options(Optional.empty(), constraints, 0, false),
        warnings::add);
  }

  /** Three LUTs from a flip-flop of the clock a to another, which has these pins. */
  private static CellsJson path(String type, String pins) {
    return new CellsJson()
        .ports("input", "a b in side")
        .ports("output", "out")
        .cell("SB_DFF", "C<a D<in Q>first")
        .logic("first", "late", 3)
        .cell(type, pins + " Q>out");
  }

  private double period(CellsJson design, String sdc, String clock) {
    DeviceNetlist netlist = read(design, sdc);
    int index =
        netlist.periphery().clocking().clocks().stream()
            .map(Clocking.Clock::name)
            .toList()
            .indexOf(clock);
    assertTrue(index >= 0, clock);
    return netlist
        .pack(netlist.circuit())
        .timing()
        .period(Clocking.group(index, Clocking.Kind.RATED));
  }

  private double whole() {
    return period(path("SB_DFF", "C<a D<late"), "", "a");
  }

  @Test
  void aPathIsItsCellsAndWires() {
    // The first flip-flop has three readers.
    assertEquals(540 + 82 + 3 * (700 + 360) + 21, whole());
  }

  @Test
  void halfACycleCountsTwiceWhereverTheClockIsInverted() {
    assertEquals(2 * whole(), period(path("SB_DFFN", "C<a D<late"), "", "a"));
    CellsJson inverted =
        path("SB_DFF", "C<not D<late")
            .cell("SB_LUT4", "LUT_INIT=0101010101010101 I0<a I1<0 I2<0 I3<0 O>not");
    assertEquals(2 * whole(), period(inverted, "", "a"));
  }

  @Test
  void aBufferMakesNoNewClock() {
    assertEquals(
        whole(),
        period(
            path("SB_DFF", "C<global D<late")
                .cell("SB_GB", "USER_SIGNAL_TO_GLOBAL_BUFFER<a GLOBAL_BUFFER_OUTPUT>global"),
            "",
            "a"));
  }

  @Test
  void onlyASynchronousResetSetsARate() {
    assertTrue(period(path("SB_DFFSR", "C<a D<in R<late"), "", "a") > whole());
    assertEquals(0, period(path("SB_DFFR", "C<a D<in R<late"), "", "a"));
  }

  @Test
  void aCrossingCountsOnlyBetweenRelatedClocks() {
    CellsJson crossing = path("SB_DFF", "C<b D<late");
    String both = "create_clock -period 10 a\ncreate_clock -period 20 b\n";
    assertEquals(0, period(crossing, "", "b"));
    assertEquals(2 * whole(), period(crossing, both, "b"));
    assertEquals(
        0, period(crossing, both + "set_clock_groups -asynchronous -group a -group b", "b"));
    assertEquals(
        0, period(crossing, both + "set_false_path -from [get_clocks a] -to [get_clocks b]", "b"));
    assertEquals(
        2 * whole(),
        period(crossing, both + "set_false_path -from [get_clocks b] -to [get_clocks a]", "b"));
    assertEquals(List.of(), warnings);
  }

  @Test
  void aFalsePathMayNameARegisterAndAnUnknownNameIsReported() {
    CellsJson design = path("SB_DFF", "C<a D<late");
    assertEquals(0, period(design, "set_false_path -from [get_cells fir*]", "a"));
    assertEquals(whole(), period(design, "\nset_false_path -from [get_cells nobody]", "a"));
    assertEquals(
        List.of("a.sdc:2: the design has nothing named 'nobody', so this is ignored"), warnings);
  }

  @ParameterizedTest
  @CsvSource({
    "SB_PLL40_CORE,FEEDBACK_PATH=SIMPLE DIVR=0 DIVF=111111 DIVQ=100 REFERENCECLK<a PLLOUTCORE>made,SB_DFF,C<made D<in,20000",
    "SB_HFOSC,CLKHF_DIV=0b10 CLKHF>made,SB_DFF,C<made D<in,83333",
    "EHXPLLL,CLKI_DIV=10 CLKFB_DIV=101 CLKOP_DIV=110 FEEDBK_PATH=CLKOP CLKI<a CLKFB<made CLKOP>made,TRELLIS_FF,CLK<made DI<in LSR<0,32000",
    "EHXPLLL,CLKI_DIV=10 CLKFB_DIV=101 CLKOP_DIV=110 CLKOS_DIV=1100 FEEDBK_PATH=CLKOP CLKI<a CLKFB<back CLKOP>back CLKOS>made,TRELLIS_FF,CLK<made DI<in LSR<0,64000"
  })
  void aClockThatACellMakesFollowsFromItsParameters(
      String maker, String words, String flipFlop, String pins, long period) {
    CellsJson design =
        new CellsJson()
            .ports("input", "a in")
            .ports("output", "out")
            .cell(maker, words)
            .cell(flipFlop, pins + " Q>out");
    assertEquals(
        List.of("made " + period),
        read(design, "create_clock -period 80 a").periphery().clocking().clocks().stream()
            .map(clock -> clock.name() + " " + Math.round(clock.period()))
            .toList());
  }

  /** Each of the clocks a and b has a loop of so many LUTs. */
  private Timing twoLoops(int first, int second, String sdc) {
    CellsJson design =
        new CellsJson()
            .ports("input", "a b side")
            .ports("output", "x y")
            .cell("SB_DFF", "C<a D<p Q>x")
            .logic("x", "p", first)
            .cell("SB_DFF", "C<b D<q Q>y")
            .logic("y", "q", second);
    DeviceNetlist netlist = read(design, sdc);
    return netlist.pack(netlist.circuit()).timing();
  }

  @Test
  void noClockMayGetSlowerForAnothersGain() {
    Timing given = twoLoops(8, 2, "");
    Goal goal = new Goal(given, new Goal.Wish(1, false, ends -> 1));
    assertTrue(goal.admits(twoLoops(7, 2, "")) && goal.cost(twoLoops(7, 2, "")) < goal.cost(given));
    assertFalse(goal.admits(twoLoops(2, 3, "")));
  }

  @Test
  void aPllWhoseInputIsUnknownGivesNoSlackAwayToTheUsualRate() {
    IntFunction<Timing> timing =
        levels -> {
          CellsJson design =
              new CellsJson()
                  .ports("input", "a side")
                  .ports("output", "x")
                  .cell("SB_PLL40_CORE", "DIVF=111111 DIVQ=100 REFERENCECLK<a PLLOUTCORE>made")
                  .cell("SB_DFF", "C<made D<p Q>x")
                  .logic("x", "p", levels);
          DeviceNetlist netlist =
              DeviceNetlist.read(
                  "a.json",
                  design.bytes(),
                  new DeviceNetlist.Options(Optional.empty(), Constraints.NONE, 12, false),
                  warnings::add);
          return netlist.pack(netlist.circuit()).timing();
        };
    Goal goal = new Goal(timing.apply(3), new Goal.Wish(1, false, ends -> 1));
    assertTrue(goal.admits(timing.apply(3)));
    assertFalse(goal.admits(timing.apply(4)));
  }

  @Test
  void aClockThatMeetsItsConstraintMayGiveItsSlackAway() {
    String sdc = "create_clock -period 5 a\ncreate_clock -period 20 b";
    Timing given = twoLoops(8, 2, sdc);
    Goal goal = new Goal(given, new Goal.Wish(1, false, ends -> 1));
    assertTrue(
        goal.admits(twoLoops(7, 9, sdc)) && goal.cost(twoLoops(7, 9, sdc)) < goal.cost(given));
    assertFalse(goal.admits(twoLoops(7, 20, sdc)));
    assertEquals(goal.cost(twoLoops(2, 2, sdc)), goal.cost(twoLoops(1, 1, sdc)), 1e-6);
  }
}
