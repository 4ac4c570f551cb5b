package dev.canopy.internal.close;

import dev.canopy.internal.nextpnr.Dialect;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * How the user's command must change to give one result. Immutable.
 *
 * @param files by their names here; without a {@link #NETLIST} the user's own is routed
 * @param options each in the place of the user's; an empty value is none
 */
record Recipe(Map<String, byte[]> files, Map<String, String> options) {
  static final String NETLIST = "netlist.json";
  static final String PACKED = "placed.json";
  static final String SCRIPT = "place.py";

  /** The user's command as it is. */
  static final Recipe PLAIN = new Recipe(Map.of(), Map.of());

  /** The name of the constraints that go with a {@link #PACKED} design. */
  static String clocks(Dialect dialect) {
    return "clocks." + dialect.pins;
  }

  static List<String> names(Dialect dialect) {
    return List.of(NETLIST, PACKED, SCRIPT, clocks(dialect));
  }

  Optional<byte[]> netlist() {
    return Optional.ofNullable(files.get(NETLIST));
  }

  Recipe with(Map<String, String> others) {
    return new Recipe(files, others);
  }

  /**
   * With its files in a folder. Under {@code --force} nextpnr would go on from a failure, so that
   * is only for the user's own run.
   */
  NextpnrCommand command(NextpnrCommand users, Path folder) {
    NextpnrCommand command =
        equals(PLAIN) ? users : users.without(List.of("force", "randomize-seed"));
    for (Map.Entry<String, String> option : new TreeMap<>(options).entrySet()) {
      command = command.with(option.getKey(), option.getValue());
    }
    if (files.containsKey(PACKED)) {
      return command
          .without(List.of("top", "sdc", "pre-pack", "pre-place"))
          .with("json", folder.resolve(PACKED))
          .with(users.dialect.pins, folder.resolve(clocks(users.dialect)))
          .with("no-pack", "");
    }
    command = files.containsKey(NETLIST) ? command.with("json", folder.resolve(NETLIST)) : command;
    return files.containsKey(SCRIPT)
        ? command.adding("pre-place", folder.resolve(SCRIPT))
        : command;
  }
}
