package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Device;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What wires take: a time for each distance, and one for each kind of pin. Immutable. */
public final class Wires {
  /** The routed wires that what was known before counts for. */
  private static final int PRIOR = 12;

  /** One that has been routed. */
  record Sample(int dx, int dy, List<String> pins, int excess) {}

  private final Device device;
  private final Map<List<?>, Integer> corrections;

  public Wires(Device device) {
    this(device, Map.of());
  }

  private Wires(Device device, Map<List<?>, Integer> corrections) {
    this.device = device;
    this.corrections = corrections;
  }

  public Device device() {
    return device;
  }

  /** Long wires are rare, and so share a correction with others. */
  private static List<?> distance(int dx, int dy) {
    return dx + dy > 12 ? List.of(Math.min(4, (dx + dy) / 8)) : List.of(dx, dy);
  }

  int between(int dx, int dy) {
    return device.wire(dx, dy) + corrections.getOrDefault(distance(dx, dy), 0);
  }

  /** What a pin adds, by its {@link #kind}. */
  int at(String pin) {
    return corrections.getOrDefault(List.of(pin), 0);
  }

  /** The pins of a bus are of one kind, and so are those of a LUT. */
  static String kind(RawCell cell, String pin) {
    int end = pin.length();
    while (end > 1 && Character.isDigit(pin.charAt(end - 1))) {
      end--;
    }
    return cell.type() + " " + pin.substring(0, end);
  }

  /** The excess of each sample is over what these predict. */
  Wires corrected(List<Sample> samples) {
    Map<List<?>, Integer> all = new HashMap<>(corrections);
    double[] left = samples.stream().mapToDouble(Sample::excess).toArray();
    List<Function<Sample, List<?>>> keys =
        List.of(
            own -> List.of(own.pins().get(1)),
            own -> List.of(own.pins().get(0)),
            own -> distance(own.dx(), own.dy()));
    for (Function<Sample, List<?>> key : keys) {
      IntStream.range(0, left.length)
          .boxed()
          .collect(Collectors.groupingBy(i -> key.apply(samples.get(i))))
          .forEach(
              (own, group) -> {
                int shift =
                    (int) (group.stream().mapToDouble(i -> left[i]).sum() / (group.size() + PRIOR));
                all.merge(own, shift, Integer::sum);
                group.forEach(i -> left[i] -= shift);
              });
    }
    return new Wires(device, all);
  }
}
