package dev.canopy.internal.close;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.nextpnr.Routed;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AimsTest {
  private static final NextpnrCommand COMMAND =
      NextpnrCommand.parse(List.of("nextpnr-ice40", "--json", "top.json"));

  /**
   * The clock {@code usb} must reach 48 MHz, {@code cpu} 30, and {@code free} has no constraint.
   */
  private static Routed routed(double usb, double cpu, double free) {
    return new Routed(
        0,
        List.of(
            new Routed.Clock("usb$SB_IO_IN_$glb_clk", usb, 48),
            new Routed.Clock("cpu", cpu, 30),
            new Routed.Clock("free_$glb_clk", free, 12)),
        0,
        100,
        List.of());
  }

  private static final Routed PLAIN = routed(52, 24, 80);
  private static final Aims AIMS = new Aims(COMMAND, Optional.of(PLAIN), true);

  @ParameterizedTest
  @CsvSource({
    "52,26,80,true",
    "48,26,80,true",
    "39.9,31,80,false",
    "47.9,30,80,false",
    "60,23,90,false",
    "52,30,79,false",
    "70,24,99,false"
  })
  void aResultIsJudgedByEveryClock(double usb, double cpu, double free, boolean better) {
    assertEquals(better, AIMS.isBetter(routed(usb, cpu, free), Optional.of(PLAIN)));
  }

  @Test
  void aResultThatHasLostAConstraintDoesNotCount() {
    assertTrue(
        AIMS.isComparable(
            new Routed(
                0,
                List.of(new Routed.Clock("usb", 50, 48), new Routed.Clock("cpu_$glb_clk", 31, 30)),
                0,
                1,
                List.of())));
    assertFalse(
        AIMS.isComparable(
            new Routed(
                0,
                List.of(new Routed.Clock("usb", 50, 48), new Routed.Clock("cpu", 20, 12)),
                0,
                1,
                List.of())));
    assertFalse(
        AIMS.isComparable(
            new Routed(
                0,
                List.of(new Routed.Clock("usb", 50, 48), new Routed.Clock("renamed", 20, 12)),
                0,
                1,
                List.of())));
  }

  @Test
  void withoutConstraintsNoRateIsEnough() {
    Function<Double, Routed> at =
        rate -> new Routed(0, List.of(new Routed.Clock("clk", rate, 12)), 0, 1, List.of());
    Aims aims = new Aims(COMMAND, Optional.of(at.apply(50.0)), true);
    assertTrue(aims.wantsSpeed() && aims.isBetter(at.apply(51.0), Optional.of(at.apply(50.0))));
    assertFalse(aims.isMet(at.apply(200.0)));
    assertTrue(new Aims(COMMAND.with("freq", 12), Optional.empty(), false).isMet(at.apply(50.0)));
  }
}
