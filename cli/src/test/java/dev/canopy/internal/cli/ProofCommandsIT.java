package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProofCommandsIT {
  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text.replace('~', '\n'));
  }

  @Test
  void verifyProvesARestructuredResultAndMatchesPortsByName() throws IOException {
    Path out = folder.resolve("out.blif");
    Run.canopy("map", Run.ACCUMULATOR, "-o", out, "--rollouts", 40_000, "--latch-clock", "clk")
        .expect(0);
    assertEquals("equivalent\n", Run.canopy("verify", Run.ACCUMULATOR, out).expect(0).out());
    Path a =
        file(
            "a.bench", "INPUT(a)~INPUT(b)~OUTPUT(y)~OUTPUT(z)~n = NOT(b)~y = AND(a, n)~z = BUF(a)");
    Run.canopy("verify", a, file("b.blif", ".inputs b a~.outputs z y~.names a b y~10 1~.conn a z"))
        .expect(0);
    assertEquals(
        "different at output y\ncounterexample: a=1 b=1\n",
        Run.canopy("verify", a, file("c.blif", ".inputs b a~.outputs z y~.conn a y~.conn a z"))
            .expect(1)
            .out());
    assertTrue(
        Run.canopy("verify", a, file("d.blif", ".inputs b a~.outputs z~.conn a z"))
            .expect(1)
            .out()
            .contains("output y is only in the first"));
    assertTrue(
        Run.canopy(
                "verify",
                file("e.blif", ".outputs q~.latch q q 0"),
                file("f.blif", ".outputs q~.latch q q 1"))
            .expect(1)
            .out()
            .contains("initial value"));
  }

  @Test
  void aVariantAddsItsStructureAndAWrongOneIsRefused() throws IOException {
    Path variant = folder.resolve("variant.blif");
    Run.canopy(
            "map",
            Run.ACCUMULATOR,
            "-o",
            variant,
            "--objective",
            "area",
            "--rollouts",
            150_000,
            "--threads",
            1)
        .expect(0);
    List<Object> map =
        List.of(
            "map",
            Run.ACCUMULATOR,
            "-o",
            folder.resolve("out.blif"),
            "--objective",
            "area",
            "--rollouts",
            2000,
            "--threads",
            1);
    Run.canopy(map).expect(0);
    int without = Run.checked(Run.ACCUMULATOR, folder.resolve("out.blif"), 6).luts();
    Run.canopy(map, "--choices", variant).expect(0);
    int with = Run.checked(Run.ACCUMULATOR, folder.resolve("out.blif"), 6).luts();
    assertTrue(with < without, with + " against " + without);
    assertTrue(with <= 1.05 * Run.checked(Run.ACCUMULATOR, variant, 6).luts(), with + " LUTs");
    Path wrong = file("wrong.bench", Files.readString(Run.ACCUMULATOR).replaceFirst("NAND", "NOR"));
    assertTrue(
        Run.canopy(map, "--choices", wrong).expect(2).err().contains("no variant of the circuit"));
  }

  @Test
  void netsThatSurviveRestructuringKeepTheirNames() throws IOException {
    Path out = folder.resolve("out.blif");
    Run.canopy("map", Run.ACCUMULATOR, "-o", out, "-k", 4, "--rollouts", 60_000, "--threads", 1)
        .expect(0);
    Run.checked(Run.ACCUMULATOR, out, 4);
    Design original = DesignReader.read(Run.ACCUMULATOR, ReadOptions.STRICT);
    Design mapped = DesignReader.read(out, ReadOptions.STRICT);
    Map<String, Long> before = signatures(original);
    Map<String, Long> after = signatures(mapped);
    after.keySet().retainAll(before.keySet());
    assertTrue(after.size() > original.shell().sinks().size() + 10);
    after.forEach((net, signature) -> assertEquals(before.get(net), signature, net));
  }

  private static Map<String, Long> signatures(Design design) {
    long[] values = new Random(1).longs(design.logic().size()).toArray();
    values[0] = 0;
    design.logic().simulate(values);
    return design.nets().stream()
        .collect(
            Collectors.toMap(Design.Net::name, net -> Simulation.value(values, net.literal())));
  }

  @Test
  void restructuringMeetsADepthThatTheGivenGraphCannot() throws IOException {
    Path out = folder.resolve("out.blif");
    Run.canopy("map", Run.ACCUMULATOR, "-o", out, "--rollouts", 0).expect(0);
    int limit = Run.checked(Run.ACCUMULATOR, out, 6).depth() - 2;
    Run.canopy(
            "map",
            Run.ACCUMULATOR,
            "-o",
            out,
            "--depth",
            limit,
            "--rollouts",
            60_000,
            "--threads",
            1,
            "--report",
            folder.resolve("r.json"))
        .expect(0);
    assertTrue(Run.checked(Run.ACCUMULATOR, out, 6).depth() <= limit);
    assertTrue(Document.readJson(folder.resolve("r.json")).get("lowerBound").isEmpty());
  }

  @Test
  void theBoundOnI2cMeetsItsLinearProgramme() {
    Path report = folder.resolve("bound.json");
    Run run =
        Run.canopy(
                "bound",
                Environment.circuits("epfl/i2c.aig"),
                "-k",
                4,
                "--time",
                "none",
                "--set",
                "stop.stall=1",
                "--report",
                report)
            .expect(0);
    assertTrue(
        Run.field(report, "lowerBound") >= 490 && Run.field(report, "lowerBound") <= 498,
        run.out());
    assertTrue(run.out().contains("not restructured results"));
  }

  @Test
  void exactProvesSeventyForG25() {
    Path circuit = Environment.circuits("leko/g25.blif");
    Path report = folder.resolve("r.json");
    Run.canopy(
            "map",
            circuit,
            "-o",
            folder.resolve("out.blif"),
            "-k",
            4,
            "--objective",
            "area",
            "--algorithm",
            "exact",
            "--time",
            "4m",
            "--report",
            report)
        .expect(0);
    assertEquals(
        List.of(70, 70),
        List.of(
            Run.checked(circuit, folder.resolve("out.blif"), 4).luts(),
            Run.field(report, "lowerBound")));
    assertEquals("optimal", Document.readJson(report).get("stopReason").text());
  }
}
