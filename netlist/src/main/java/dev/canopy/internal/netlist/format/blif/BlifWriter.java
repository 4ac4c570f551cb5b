package dev.canopy.internal.netlist.format.blif;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.TableKey;
import dev.canopy.internal.netlist.format.RecordText;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Writes the flat BLIF that ABC, Yosys and VPR all read: on-set rows only, no cover with inputs but
 * no rows, no annotations on covers, and {@code .end} after every model. A packed design has {@link
 * BlockModels} in the place of its LUTs.
 */
public final class BlifWriter {
  private BlifWriter() {}

  public static void write(MappedDesign design, Writer out) throws IOException {
    Shell shell = design.shell();
    out.write(BlifText.ports(shell.name(), shell.inputs(), shell.outputs()));
    Optional<BlockModels> blocks =
        design.packing().map(packing -> new BlockModels(design, packing));
    for (int i = 0; i < shell.latches().size(); i++) {
      Latch latch = shell.latches().get(i);
      String input = blocks.isPresent() ? blocks.get().inputOf(i) : latch.input();
      List<String> words = new ArrayList<>(List.of(input, latch.output()));
      if (latch.trigger() != null) {
        words.addAll(List.of(latch.trigger().type(), latch.trigger().clock()));
      }
      words.add(String.valueOf(latch.initial()));
      out.write(BlifText.line(".latch", words));
      annotations(out, latch.annotations());
    }
    Map<String, String> initialValues = new LinkedHashMap<>(shell.initialValues());
    for (Cell cell : shell.writtenCells()) {
      List<String> words = new ArrayList<>(List.of(cell.model()));
      cell.pins().forEach(pin -> words.add(pin.port() + "=" + pin.net()));
      out.write(BlifText.line(cell.keyword(), words));
      annotations(out, cell.annotations());
      for (Cell.Pin pin : cell.pins()) {
        if (pin.direction() != Cell.Direction.IN && initialValues.containsKey(pin.net())) {
          initialValue(out, pin.net(), initialValues.remove(pin.net()));
        }
      }
    }
    for (Map.Entry<String, String> rest : initialValues.entrySet()) {
      initialValue(out, rest.getKey(), rest.getValue());
    }
    if (!shell.inouts().isEmpty()
        && !shell.sinks().contains("$undef")
        && !shell.sources().contains("$undef")) {
      // The mark by which a reader knows that a port on both sides is a pad.
      out.write(".names $undef\n");
    }
    out.write(blocks.map(BlockModels::instances).orElse(""));
    luts(design, out);
    for (Design.Net wire : design.wires()) {
      int driver = Lit.node(wire.literal());
      out.write(
          BlifText.line(
              ".names",
              driver == 0 ? List.of(wire.name()) : List.of(design.name(driver), wire.name())));
      out.write(driver != 0 ? "1 1\n" : wire.literal() == Lit.TRUE ? "1\n" : "");
    }
    out.write(".end\n");
    out.write(blocks.map(BlockModels::models).orElse(""));
    for (Cell.BlackBox box : shell.blackBoxes()) {
      out.write('\n');
      out.write(BlifText.ports(box.name(), box.inputs(), box.outputs()));
      out.write(".blackbox\n.end\n");
    }
    out.write(design.moves().map(RecordText::asComments).orElse(""));
  }

  private static void initialValue(Writer out, String net, String value) throws IOException {
    out.write(BlifText.line(".gateinit", List.of(net + "=" + value)));
  }

  private static void luts(MappedDesign design, Writer out) throws IOException {
    LutNetwork logic = design.logic();
    Map<TableKey, String> rowsByTable = new HashMap<>();
    List<String> words = new ArrayList<>();
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      if (design.blockOf(node).isPresent()) {
        continue;
      }
      words.clear();
      for (int fanin : logic.fanins(node)) {
        words.add(design.name(fanin));
      }
      words.add(design.name(node));
      out.write(BlifText.line(".names", words));
      long[] table = logic.table(node);
      int width = logic.width(node);
      out.write(
          rowsByTable.computeIfAbsent(
              new TableKey(table, new int[] {width}), key -> BlifText.rows(table, width)));
    }
  }

  private static void annotations(Writer out, List<Annotation> annotations) throws IOException {
    for (Annotation note : annotations) {
      out.write(
          BlifText.line(
              note.keyword(),
              note.value().isEmpty() ? List.of(note.name()) : List.of(note.name(), note.value())));
    }
  }
}
