package dev.canopy.internal.netlist.format.xaiger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The logic that {@code abc9} hands over, with its boxes and times.
 *
 * <p>The file's inputs are the module's own and then the boxes' outputs. Its outputs are the boxes'
 * inputs and then the module's own. Flip-flops count as the module's ports.
 */
public final class BoxedLogic {
  private static final int HEADER_NUMBERS = 6;
  private static final int NUMBERS_PER_BOX = 4;
  private static final float LATEST_ARRIVAL = 1e6f;

  /** Inputs that nothing reads take no room in the file, so only their arrival times bound them. */
  private static final int BYTES_PER_ARRIVAL = Float.BYTES;

  /** One use of a box, whose pins are consecutive sinks and sources of the design. */
  public record Instance(Box box, int firstSink, int firstSource) {}

  private final XaigerFile file;
  private final List<Instance> instances = new ArrayList<>();
  private final int[] arrivals;
  private final int[] setups;
  private final BitSet ends = new BitSet();
  private final int firstPort;
  private final Design design;

  /** {@code library} has the boxes by their numbers. */
  public BoxedLogic(String name, byte[] bytes, Map<Integer, Box> library) {
    file = XaigerFile.read(name, bytes);
    IntList header = file.numbers('h');
    if (header.size() < HEADER_NUMBERS
        || header.getInt(0) != 1
        || header.size() != HEADER_NUMBERS + (long) NUMBERS_PER_BOX * header.getInt(5)) {
      throw file.fault("section 'h' is damaged, or is not of version 1");
    }
    ByteBuffer times = file.sections().get('i');
    if (times == null || times.limit() != (long) BYTES_PER_ARRIVAL * header.getInt(3)) {
      throw file.fault(
          "section 'i' must give one arrival time for each of the " + header.getInt(3) + " inputs");
    }
    firstPort = readInstances(header, library);
    arrivals = new int[file.inputs()];
    readArrivals(times.duplicate().order(ByteOrder.nativeOrder()));
    setups = new int[file.outputs().size()];
    findEnds();
    design = new Design(shell(header.getInt(3)), file.logic(), List.of(), List.of());
  }

  /** Returns how many sinks the boxes have. */
  private int readInstances(IntList header, Map<Integer, Box> library) {
    long sinks = 0;
    long sources = header.getInt(3);
    for (int at = HEADER_NUMBERS; at < header.size(); at += NUMBERS_PER_BOX) {
      Box box = library.get(header.getInt(at + 2));
      if (box == null
          || box.inputs().size() != header.getInt(at)
          || box.outputs().size() != header.getInt(at + 1)) {
        throw file.fault(
            "the box library has no box "
                + header.getInt(at + 2)
                + " with "
                + header.getInt(at)
                + " inputs and "
                + header.getInt(at + 1)
                + " outputs");
      }
      instances.add(new Instance(box, (int) sinks, (int) sources));
      sinks += box.inputs().size();
      sources += box.outputs().size();
    }
    if (sources != file.inputs()
        || sources != header.getInt(1)
        || header.getInt(4) < 0
        || sinks + header.getInt(4) != file.outputs().size()
        || header.getInt(2) != file.outputs().size()) {
      throw file.fault("the ports that section 'h' counts are not those of the header");
    }
    return (int) sinks;
  }

  private void readArrivals(ByteBuffer times) {
    for (int input = 0; times.hasRemaining(); input++) {
      float time = times.getFloat();
      if (!(Math.abs(time) <= LATEST_ARRIVAL)) {
        throw file.fault("input " + input + " arrives at " + time + ", which is out of range");
      }
      arrivals[input] = Math.max(0, Math.round(time));
    }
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
              (int) Math.min(LATEST_ARRIVAL, box.delay(pin, 0) + after[instance.firstSource() + 1]);
          if (driver < after.length) {
            after[driver] = Math.max(after[driver], setups[sink]);
          }
        }
      }
    }
  }

  private Shell shell(int ownInputs) {
    List<String> sources = IntStream.range(0, file.inputs()).mapToObj(i -> "i" + i).toList();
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
    return new Shell(
        "module",
        inputs,
        sinks.subList(firstPort, sinks.size()),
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

  /** Its cells are the boxes, in their order. */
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

  public int arrival(int source) {
    return arrivals[source];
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
