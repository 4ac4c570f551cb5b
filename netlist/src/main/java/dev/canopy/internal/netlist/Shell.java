package dev.canopy.internal.netlist;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Everything about a design that mapping leaves alone.
 *
 * @param inouts the ports that stand among both the inputs and the outputs and are one pad
 * @param initialValues for some nets that cells drive, the value of their {@code .gateinit} line
 * @param sources the nets that the logic reads, in the order of its inputs: input ports, latch
 *     outputs and cell outputs
 * @param sinks the nets that the logic drives, in the order of its outputs: output ports and the
 *     inputs of latches and cells
 * @param charset the encoding in which the names keep the bytes that they had in the file
 * @param template the file, if results can be written back into it
 */
public record Shell(
    String name,
    List<String> inputs,
    List<String> outputs,
    Set<String> inouts,
    List<Latch> latches,
    List<Cell> cells,
    Map<String, String> initialValues,
    List<Cell.BlackBox> blackBoxes,
    List<String> sources,
    List<String> sinks,
    Charset charset,
    Optional<Template> template) {
  /** The shell of logic that has only ports. */
  public static Shell ofPorts(String name, List<String> inputs, List<String> outputs) {
    return new Shell(
        name,
        inputs,
        outputs,
        Set.of(),
        List.of(),
        List.of(),
        Map.of(),
        List.of(),
        inputs,
        outputs,
        UTF_8,
        Optional.empty());
  }

  /** Those of input ports, latches and pins that are known to be outputs, but for pads. */
  public Set<String> netsWithKnownDriver() {
    Set<String> nets = new HashSet<>(inputs);
    latches.forEach(latch -> nets.add(latch.output()));
    cells.stream()
        .flatMap(cell -> cell.pins().stream())
        .filter(pin -> pin.direction() == Cell.Direction.OUT)
        .forEach(pin -> nets.add(pin.net()));
    nets.removeAll(inouts);
    return nets;
  }

  /** The cells that a file holds: all but a {@link Cell#HIDDEN} one. */
  public List<Cell> writtenCells() {
    return cells.stream().filter(cell -> !cell.keyword().equals(Cell.HIDDEN)).toList();
  }

  /** Whether it has a {@link Cell#HIDDEN} cell. */
  public boolean hidesCells() {
    return cells.stream().anyMatch(cell -> cell.keyword().equals(Cell.HIDDEN));
  }

  /** Whether it is that of a single module. */
  public boolean isFlat() {
    return template.map(Template::isFlat).orElse(true);
  }
}
