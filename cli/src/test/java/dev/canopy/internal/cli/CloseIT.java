package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.json.RawModule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code close} around today's nextpnr, and around Debian's. */
class CloseIT {
  private static final String BENCH =
      """
      module pass(input REFERENCECLK, EXTFEEDBACK, BYPASS, RESETB, LATCHINPUTVALUE, SDI, SCLK, input [7:0] DYNAMICDELAY, output PLLOUTCORE, PLLOUTGLOBAL, LOCK, SDO);
        assign PLLOUTGLOBAL = REFERENCECLK;
      endmodule
      module bench; reg a = 0, b = 0; reg [3:0] in = 0; wire [7:0] p, q; reg [7:0] last; integer right = 0, busy = 0; wire clock;
        top source(.reference(clock), .slow(b), .in(in), .out(p[3:0]), .tick(p[7:4]));
        chip made(.reference(a), .slow(b), .in(in), .out(q[3:0]), .tick(q[7:4]));
        assign clock = a;
        initial begin
          repeat (2000) begin
            #1 in = $random;
            #1 if ($random & 3) a = !a; else b = !b;
            #1 right = right + (p === q && ^p !== 1'bx); busy = busy + (p !== last); last = p;
          end
          $display("%0d %0d", right, busy > 500);
        end
      endmodule
      """;

  @TempDir Path folder;

  private Board board(String family, double factor) throws Exception {
    return new Board(folder, Toolchain.CURRENT, family, factor);
  }

  /** Turns the bitstream back into Verilog, with a wire in the place of its PLL. */
  private void assertBitstreamIsTheSource(Board board) throws Exception {
    Environment.requireTools("icebox_vlog");
    String chip =
        Run.process(folder, "icebox_vlog", "-c", "-p", "top.pins", "top.bits").expect(0).out();
    assertTrue(chip.contains(".DIVF(7'b0011111)") && chip.contains("SB_RAM40_4K"));
    Files.writeString(
        folder.resolve("chip.v"),
        chip.replaceFirst("(?s)SB_PLL40_CORE #\\(.*?\n\\) PLL", "pass PLL"));
    Files.writeString(folder.resolve("bench.v"), BENCH);
    board.tools.yosys(folder, "write_file cells.v +/ice40/cells_sim.v");
    assertEquals("2000 1", Run.simulate(folder, "bench", "bench.v", "top.v", "chip.v", "cells.v"));
  }

  private static void assertRebuilds(Board board) throws Exception {
    String bits = board.bits();
    Files.delete(board.folder.resolve("top.bits"));
    board.tools.run(board.folder, board.folder.resolve("top.canopy/rebuild.sh")).expect(0);
    assertEquals(bits, board.bits());
  }

  @ParameterizedTest
  @CsvSource({"CURRENT,ice40,placed.json", "CURRENT,ecp5,place.py", "INSTALLED,ice40,place.py"})
  void aBoardThatMissesItsClockComesToMeetIt(Toolchain tools, String family, String placement)
      throws Exception {
    Board board = new Board(folder, tools, family, Board.FAR);
    tools.run(folder, board.nextpnr()).expect(1);
    String said =
        board
            .close(
                "--effort",
                40,
                "--retime",
                "--verify",
                "--report",
                "close.html",
                "--report",
                "close.json")
            .expect(0)
            .err();
    assertTrue(
        said.matches("(?s).*\nfast +[\\d.]+ +[\\d.]+ +[\\d.]+ +PASS\nslow .*timing is met.*"),
        said);
    assertFalse(said.contains("canopy: warning"), said);
    board.assertClosed();
    assertTrue(
        Files.exists(folder.resolve("top.canopy").resolve(placement))
            && Files.readString(folder.resolve("top.log")).contains("Routing complete"));
    assertTrue(Document.readJson(folder.resolve("close.json")).get("met").flag());
    assertTrue(Files.readString(folder.resolve("close.html")).contains("<polyline"));
    assertRebuilds(board);
    if (family.equals("ice40")) {
      assertBitstreamIsTheSource(board);
    }
  }

  @Test
  void anEffortRepeatsOnAnyThreadsAndALaterBuildStartsFromIt() throws Exception {
    Board board = board("ice40", Board.FAR);
    board.close("--effort", 12, "--threads", 1).expect(0);
    String bits = board.bits();
    board.close("--effort", 12, "--threads", 3, "--checkpoint", "saved").expect(0);
    assertEquals(bits, board.bits());
    for (List<String> earlier :
        List.of(List.of("--from", "top.canopy"), List.of("--checkpoint", "saved", "--resume"))) {
      assertTrue(
          board
              .close("--effort", 12, "--seed", 9, earlier)
              .expect(0)
              .err()
              .contains("after 2 tries"));
      assertEquals(bits, board.bits());
    }
    // A kept placement has the old pins.
    Files.writeString(
        folder.resolve("top.pins"),
        Files.readString(folder.resolve("top.pins")).replace("tick[3] 115", "tick[3] 116"));
    assertFalse(
        board.close("--effort", 12, "--from", "top.canopy").expect(0).err().contains("earlier:"));
    board.synthesise(
        Files.readString(Board.SOURCE)
            .replace("count[11:8] ^ count[3:0]", "count[11:8] | count[3:0]"));
    board.aim(Board.FAR);
    board.close("--effort", 12, "--from", "top.canopy").expect(0);
    board.assertClosed();
    assertBitstreamIsTheSource(board);
  }

  @Test
  void aDesignThatPassesOrIsRefusedGetsOneRunOfNextpnr() throws Exception {
    Board board = board("ice40", Board.NEAR);
    board.constrain(50);
    board.tools.run(folder, board.nextpnr()).expect(0);
    String bits = board.bits();
    Files.delete(folder.resolve("top.bits"));
    board.tools.run(folder, "canopy", "close", "--", board.wrapped("")).expect(0);
    assertEquals(bits, board.bits());
    Files.writeString(folder.resolve("top.pins"), "set_io slow 999\n");
    assertTrue(
        board
            .tools
            .run(folder, "canopy", "close", "--", board.wrapped(""))
            .expect(255)
            .err()
            .contains("999"));
    assertTrue(Files.readString(folder.resolve("top.log")).contains("999"));
    assertEquals(bits, board.bits());
    assertEquals(2, Files.readAllLines(folder.resolve("calls")).size());
    assertFalse(Files.exists(folder.resolve("top.canopy")));
    board.assertNothingIsLeft();
    assertTrue(
        Run.canopy("close", "--", "nextpnr-gowin", "--json", "top.json")
            .expect(2)
            .err()
            .contains("nextpnr-ice40 or nextpnr-ecp5"));
    assertTrue(
        Run.canopy(
                "close",
                "--",
                folder.resolve("nextpnr-ice40"),
                "--json",
                folder.resolve("top.json"))
            .expect(2)
            .err()
            .contains("cannot start"));
  }

  @Test
  void aNextpnrThatIsKilledCostsOneTryAndTheUsersScriptsStillRun() throws Exception {
    Board board = board("ice40", Board.FAR);
    Files.writeString(folder.resolve("my $(first).py"), "ctx.addClock('slow', 77)\n");
    Files.writeString(
        folder.resolve("second.py"),
        "ctx.bindBel('X12/Y16/lc3', ctx.cells['$PACKER_VCC'], STRENGTH_USER)\n");
    String killing = "case $call in 2|4) $real \"$@\" & sleep 0.2; kill -KILL $! ; exit 137;; esac";
    board
        .tools
        .run(
            folder,
            "canopy",
            "close",
            "--effort",
            60,
            "--",
            board.wrapped(killing),
            "--pre-pack",
            "my $(first).py",
            "--pre-place",
            "second.py",
            "--write",
            "placed.json")
        .expect(0);
    board.assertClosed();
    assertTrue(Files.readString(folder.resolve("top.log")).contains("at 77.0"));
    assertEquals(
        "X12/Y16/lc3",
        RawModule.read("placed", Files.readAllBytes(folder.resolve("placed.json")))
            .cells()
            .get("$PACKER_VCC")
            .attributes()
            .get("NEXTPNR_BEL"));
    board.assertNothingIsLeft();
  }

  @Test
  void aMissKeepsItsExitCodeAndNothingOfTheUsersIsLost() throws Exception {
    Board board = board("ice40", 1.65);
    Files.writeString(
        folder.resolve("late.py"), "open('bels', 'w').write(ctx.cells['$PACKER_VCC'].bel)\n");
    List<Object> words =
        List.of("canopy", "close", "--effort", 8, "--", board.nextpnr(), "--post-route", "late.py");
    assertTrue(board.tools.run(folder, words).expect(1).err().contains("FAIL\n"));
    String files =
        Files.readString(folder.resolve("bels"))
            + Files.readString(folder.resolve("top.canopy/placed.json"));
    board.tools.run(folder, "sh", "top.canopy/rebuild.sh").expect(1);
    board.constrain(50);
    board.close().expect(0);
    assertEquals(
        files,
        Files.readString(folder.resolve("bels"))
            + Files.readString(folder.resolve("top.canopy/placed.json")));
    assertRebuilds(board);
    Files.writeString(folder.resolve("place.py"), "mine");
    assertTrue(board.close("--keep", ".").expect(2).err().contains("place.py: this is no file of"));
  }

  @Test
  void aHangEndsWithTheTimeOrOnASignalAndThePlainResultStays() throws Exception {
    Board board = board("ice40", Board.NEAR);
    board.tools.run(folder, board.nextpnr()).expect(1);
    String bits = board.bits();
    List<Object> hanging = board.wrapped("[ $call = 1 ] || exec sleep 1000");
    Files.delete(folder.resolve("top.bits"));
    Run.Started run = board.tools.start(folder, "canopy", "close", "--time", "none", "--", hanging);
    run.awaitThat(
        () ->
            Files.exists(folder.resolve("calls"))
                && Files.readAllLines(folder.resolve("calls")).size() > 1);
    assertEquals(bits, board.bits());
    // As make does on a signal.
    Files.delete(folder.resolve("top.bits"));
    run.signal("TERM").expect(143);
    assertFalse(Files.exists(folder.resolve("top.bits")));
    board.assertNothingIsLeft();
    Files.delete(folder.resolve("calls"));
    assertTrue(
        board
            .tools
            .run(folder, "canopy", "close", "--time", "12s", "--", hanging)
            .expect(1)
            .err()
            .contains("FAIL\n"));
    assertEquals(bits, board.bits());
    board.assertNothingIsLeft();
  }

  @Test
  void aLauncherStandsInForANextpnrWithoutPython() throws Exception {
    Board board = board("ecp5", Board.NEAR);
    board.wrapped("case \"$*\" in *--pre-place*) exit 255;; esac");
    String path = Run.LAUNCHER.resolveSibling("nextpnr") + ":" + folder.resolve("my tools");
    Files.writeString(
        folder.resolve("my tools/nextpnr-ecp5"),
        Files.readString(folder.resolve("my tools/nextpnr-ecp5"))
            .replace(
                "real=nextpnr-ecp5",
                "real=" + Environment.newerTools("current").resolve("nextpnr-ecp5")));
    board
        .tools
        .run(
            folder,
            "CANOPY_EFFORT=60",
            "sh",
            "-c",
            "PATH=$0:$PATH exec \"$@\"",
            path,
            board.nextpnr())
        .expect(0);
    board.assertClosed();
    assertTrue(Files.exists(folder.resolve("top.canopy/placed.json")));
    assertRebuilds(board);
  }
}
