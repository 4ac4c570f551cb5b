package dev.canopy.internal.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.stream.Collectors;

/** Whole runs on graphs, whose results are checked. */
final class Runs {
  static final Settings AREA = Settings.DEFAULTS.with(Keys.K, 4).with(Keys.OBJECTIVE, "area");

  private Runs() {}

  static GateGraph gates(Aig aig, int copies) {
    GateGraph.Builder graph = new GateGraph.Builder(copies * aig.inputs());
    IntArrayList outputs = new IntArrayList();
    for (int copy = 0; copy < copies; copy++) {
      int[] literals = new int[aig.size()];
      for (int node = 1; node < aig.size(); node++) {
        literals[node] =
            aig.isGate(node)
                ? graph.and(
                    Lit.map(literals, aig.literal0(node)), Lit.map(literals, aig.literal1(node)))
                : Lit.of(copy * aig.inputs() + node);
      }
      outputs.addElements(outputs.size(), Lit.map(literals, aig.outputs()));
    }
    return graph.build(outputs.toIntArray());
  }

  static Outcome map(GateGraph logic, Settings settings, Hooks hooks) {
    Outcome outcome =
        Driver.map("test", Circuits.design(logic), settings, hooks, System.nanoTime());
    String text = text(outcome);
    Circuits.assertEquivalent(logic, Circuits.parse(text).logic());
    WrittenLuts written = WrittenLuts.count(Text.decode("out", text.getBytes(UTF_8)));
    assertTrue(written.widest() <= settings.integer(Keys.K));
    assertEquals(outcome.mapped().logic().luts(), written.luts());
    return outcome;
  }

  static String text(Outcome outcome) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      OutputFormat.BLIF.write(outcome.mapped(), out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8);
  }

  /** What each tactic saved. */
  static Map<String, Double> gains(Outcome outcome) {
    return outcome.gains().stream()
        .filter(gain -> !gain.name().equals(gain.stage()))
        .collect(Collectors.toMap(Outcome.Gain::name, Outcome.Gain::gain));
  }
}
