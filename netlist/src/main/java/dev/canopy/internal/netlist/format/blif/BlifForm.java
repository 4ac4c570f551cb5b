package dev.canopy.internal.netlist.format.blif;

import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutView;
import dev.canopy.internal.netlist.Shell;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes some logic of a design LUT for LUT, those that nothing needs too, under names that a
 * certificate can use. The pins of cells become ports.
 */
public final class BlifForm {
  private final Shell shell;
  private final String prefix;

  public BlifForm(Shell shell) {
    this.shell = shell;
    prefix =
        Stream.iterate("n", own -> own + "_")
            .filter(
                own ->
                    Stream.concat(shell.sources().stream(), shell.sinks().stream())
                        .noneMatch(name -> name.matches(own + "\\d+(\\.never)?")))
            .findFirst()
            .orElseThrow();
  }

  /** Each input has a buffer of such a name too. */
  public String name(int node) {
    return prefix + node;
  }

  /** {@code size} counts the nodes of the logic, which need not be in order. */
  public String text(LutView logic, int size, int[] outputs) {
    Set<String> stored = shell.latches().stream().map(Latch::output).collect(Collectors.toSet());
    StringBuilder text =
        new StringBuilder(
            BlifText.ports(
                shell.name(),
                shell.sources().stream().filter(name -> !stored.contains(name)).toList(),
                shell.cells().isEmpty()
                    ? shell.outputs()
                    : shell.sinks().stream().distinct().toList()));
    shell
        .latches()
        .forEach(
            latch ->
                text.append(
                    BlifText.line(
                        ".latch",
                        List.of(latch.input(), latch.output(), String.valueOf(latch.initial())))));
    text.append(BlifText.line(".names", List.of(name(0))));
    for (int node = 1; node < size; node++) {
      if (logic.isGate(node)) {
        int[] fanins = logic.fanins(node);
        text.append(
                BlifText.line(
                    ".names",
                    IntStream.concat(Arrays.stream(fanins), IntStream.of(node))
                        .mapToObj(this::name)
                        .toList()))
            .append(BlifText.rows(logic.table(node), fanins.length));
      } else {
        text.append(BlifText.line(".names", List.of(shell.sources().get(node - 1), name(node))))
            .append("1 1\n");
      }
    }
    Set<String> driven = new HashSet<>(shell.sources());
    for (int i = 0; i < outputs.length; i++) {
      if (driven.add(shell.sinks().get(i))) {
        text.append(
                BlifText.line(".names", List.of(name(Lit.node(outputs[i])), shell.sinks().get(i))))
            .append(Lit.isComplemented(outputs[i]) ? "0 1\n" : "1 1\n");
      }
    }
    return text.append(".end\n").toString();
  }
}
