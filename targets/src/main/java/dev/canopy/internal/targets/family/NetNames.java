package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import dev.canopy.internal.targets.timing.Constraints;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The names of a netlist's signals, with the user's own before those that Yosys made up. Immutable.
 */
public final class NetNames {
  /** Where Yosys keeps the files that it maps cells with. They are no part of the user's source. */
  private static final Pattern TOOLS_SOURCE =
      Pattern.compile(".*/(share/yosys|share|techlibs)/(\\w+/)?\\w*(map|cells|model)\\w*\\.vh?:.*");

  /** {@code source} is the file and line that declare it, or empty. */
  public record Name(String text, String source, boolean users) {}

  private final RawModule module;
  private final Map<Integer, Name> names = new HashMap<>();

  public NetNames(RawModule module) {
    this.module = module;
    Pattern madeUp =
        Pattern.compile(
            module.cells().values().stream()
                .map(RawCell::type)
                .distinct()
                .map(type -> "_" + Pattern.quote(type) + "_")
                .collect(Collectors.joining("|", "^\\$|_canopy|", "|\\$"))
                .replace("||", "|"));
    Set<String> ports = module.ports().stream().map(RawWire::name).collect(Collectors.toSet());
    Predicate<RawWire> isUsers = wire -> !madeUp.matcher(wire.name()).find();
    Comparator<RawWire> order =
        Comparator.<RawWire, Integer>comparing(
                wire -> ports.contains(wire.name()) ? 0 : isUsers.test(wire) ? 1 : 2)
            .thenComparing(wire -> wire.name().length())
            .thenComparing(RawWire::name);
    Stream.concat(module.wires().stream(), module.ports().stream())
        .sorted(order)
        .forEach(
            wire -> {
              String source = source(wire.attributes());
              boolean users = isUsers.test(wire);
              IntStream.range(0, wire.bits().size())
                  .forEach(
                      place ->
                          names.putIfAbsent(
                              wire.bits().getInt(place),
                              new Name(wire.bitName(place), source, users)));
            });
  }

  /** The first place of an attribute {@code src} that is in the user's files, or nothing. */
  public static String source(Map<String, String> attributes) {
    return Pattern.compile("\\|")
        .splitAsStream(attributes.getOrDefault("src", ""))
        .filter(place -> !TOOLS_SOURCE.matcher(place).matches())
        .findFirst()
        .orElse("");
  }

  public Name of(int signal) {
    return signal < 0
        ? new Name("a constant", "", false)
        : names.getOrDefault(signal, new Name("$" + signal, "", false));
  }

  /**
   * The signals that a name of a constraint stands for: a wire or one of its bits, a cell's
   * outputs, or a cell's pin.
   */
  IntSet signals(Constraints.Target target) {
    Predicate<String> given = target.matcher();
    // Constraints write a hierarchy with slashes or bars, and vendors' tools add _reg to a
    // register's name.
    Predicate<String> dotted =
        new Constraints.Target(
                target.kind(),
                target.name().replaceAll("[/|]", ".").replaceFirst("_reg(?=(\\[[^]]*])?\\*?$)", ""),
                "")
            .matcher();
    Predicate<String> matches = given.or(dotted);
    IntSet found = new IntOpenHashSet();
    for (RawWire wire :
        target.kind() == Constraints.Kind.PORT
            ? module.ports()
            : Stream.concat(module.ports().stream(), module.wires().stream()).toList()) {
      boolean whole = matches.test(wire.name());
      IntStream.range(0, wire.bits().size())
          .filter(place -> whole || matches.test(wire.bitName(place)))
          .map(wire.bits()::getInt)
          .forEach(found::add);
    }
    if (found.isEmpty() && target.kind() != Constraints.Kind.PORT) {
      for (RawCell cell : module.cells().values()) {
        cell.connections()
            .forEach(
                (port, bits) -> {
                  if (matches.test(cell.name() + "." + port)
                      || (cell.direction(port) == Cell.Direction.OUT
                          && matches.test(cell.name()))) {
                    found.addAll(bits);
                  }
                });
      }
      String owner = target.name().replaceFirst("[/|](C|CLK|D|DI|Q)$", "");
      if (found.isEmpty() && !owner.equals(target.name())) {
        return signals(new Constraints.Target(target.kind(), owner, target.place()));
      }
    }
    found.removeIf((int signal) -> signal < 0);
    return found;
  }
}
