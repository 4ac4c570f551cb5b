package dev.canopy.internal.netlist.format.xaiger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist.Instance;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** A {@link BoxNetlist} as a design, with its times. Flip-flops count as the module's ports. */
public final class BoxedLogic {

  private static final int LONGEST_SETUP = 1_000_000;

  private final BoxNetlist netlist;
  private final Symbols symbols;
  private final XaigerFile file;
  private final List<Instance> instances;
  private final int[] setups;
  private final BitSet ends = new BitSet();
  private final Design design;

  public BoxedLogic(BoxNetlist netlist, Symbols symbols) {
    this.netlist = netlist;
    this.symbols = symbols;
    file = netlist.file;
    instances = netlist.instances();
    setups = new int[file.outputs().size()];
    findEnds();
    design = new Design(shell(netlist.ownInputs()), netlist.gates(), List.of(), List.of());
  }

  /**
   * Yosys gives a setup time as a box that leads straight out of the module. No loop can run
   * through it, so its inputs are the ends of paths.
   */
  private void findEnds() {
    BitSet goesOn = new BitSet();
    file.gates().intStream().forEach(literal -> goesOn.set(Lit.node(literal)));
    int[] after = new int[file.inputs() + 1];
    for (int i = instances.size() - 1; i >= 0; i--) {
      Instance instance = instances.get(i);
      Box box = instance.box();
      ends.set(i, box.outputs().size() == 1 && !goesOn.get(instance.firstSource() + 1));
      for (int pin = 0; pin < box.inputs().size(); pin++) {
        int sink = instance.firstSink() + pin;
        int driver = Lit.node(file.outputs().getInt(sink));
        if (!ends.get(i)) {
          goesOn.set(driver);
        } else if (box.delay(pin, 0) != Box.NO_PATH) {
          setups[sink] =
              Math.min(LONGEST_SETUP, box.delay(pin, 0) + after[instance.firstSource() + 1]);
          if (driver < after.length) {
            after[driver] = Math.max(after[driver], setups[sink]);
          }
        }
      }
    }
  }

  private Shell shell(int ownInputs) {
    List<String> sources = IntStream.range(0, file.inputs()).mapToObj(symbols::net).toList();
    List<String> sinks = IntStream.range(0, setups.length).mapToObj(i -> "o" + i).toList();
    List<String> inputs = new ArrayList<>(sources.subList(0, ownInputs));
    List<Cell> cells = new ArrayList<>();
    Map<String, Cell.BlackBox> models = new LinkedHashMap<>();
    for (int i = 0; i < instances.size(); i++) {
      Instance instance = instances.get(i);
      Box box = instance.box();
      List<Cell.Pin> pins = new ArrayList<>();
      for (int pin = 0; pin < box.inputs().size(); pin++) {
        pins.add(
            new Cell.Pin(
                box.inputs().get(pin), sinks.get(instance.firstSink() + pin), Cell.Direction.IN));
      }
      for (int pin = 0; pin < box.outputs().size(); pin++) {
        String net = sources.get(instance.firstSource() + pin);
        if (ends.get(i)) {
          inputs.add(net);
        } else {
          pins.add(new Cell.Pin(box.outputs().get(pin), net, Cell.Direction.OUT));
        }
      }
      // Under its own name a box could pass for a cell that is known to have no paths.
      String model = "box:" + box.name();
      cells.add(new Cell(".subckt", model, pins, List.of()));
      models.putIfAbsent(model, new Cell.BlackBox(model, box.inputs(), box.outputs()));
    }
    cells.add(HiddenClocks.of(netlist, symbols, sinks));
    return new Shell(
        "module",
        inputs,
        sinks.subList(netlist.firstPort(), sinks.size()),
        Set.of(),
        List.of(),
        cells,
        Map.of(),
        List.copyOf(models.values()),
        sources,
        sinks,
        UTF_8,
        Optional.empty());
  }

  /** Its cells are the boxes, in their order, and then a {@link Cell#HIDDEN} one. */
  public Design design() {
    return design;
  }

  /** The boxes that paths run through. */
  public List<Instance> passages() {
    return IntStream.range(0, instances.size())
        .filter(i -> !ends.get(i))
        .mapToObj(instances::get)
        .toList();
  }

  /**
   * For each source, as the file says; or else by the cell that drives it, if those take so long.
   */
  public IntList arrivals(int flipFlop, int memory) {
    int[] own =
        netlist
            .arrivals()
            .orElseGet(
                () ->
                    Arrays.stream(symbols.launches(netlist.ownInputs() - netlist.states().size()))
                        .mapToInt(
                            launch ->
                                switch (launch) {
                                  case OTHER -> 0;
                                  case FLIP_FLOP -> flipFlop;
                                  case MEMORY -> memory;
                                })
                        .toArray());
    return IntArrayList.wrap(Arrays.copyOf(own, file.inputs()));
  }

  /** How long before the end of the cycle a sink is due. */
  public int setup(int sink) {
    return setups[sink];
  }

  /** The file that gives Yosys a mapping of this logic. */
  public byte[] answer(LutNetwork mapped) {
    return LutCones.write(mapped, file);
  }
}
