package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The Python that gives nextpnr's cells their places.
 *
 * <p>How nextpnr packs at a carry depends on the order of its cells, which a new netlist changes: a
 * LUT that fits two carries goes to the first, and so does a small LUT that two of them read. It
 * also numbers the cells that it adds. So a chain is found by its last cell of the netlist and
 * followed along its carries, and a LUT at a carry may be gone.
 */
final class BindingScript {
  private static final String ADDED = "$nextpnr_ICESTORM_LC_";

  private static final String TEXT =
      """
      # Binds the cells of a netlist that canopy refine wrote. For: nextpnr-ice40 --pre-place
      # A row is a cell and its place, or a cell of a carry chain and the places of all that chain.

      # nextpnr may pack these in another way.
      IF_PRESENT = [
      %s]

      REQUIRED = [
      %s]


      # Some builds of nextpnr have iterators that Python's own "for" refuses.
      def each(container):
          iterator = container.__iter__()
          while True:
              try:
                  yield iterator.__next__()
              except StopIteration:
                  return


      def pairs_of(container):
          return [(pair.first, pair.second) for pair in each(container)]


      # From nextpnr 0.5 there is a second argument, which says whether to explain a refusal.
      def is_valid(bel):
          try:
              return ctx.isBelLocationValid(bel, False)
          except TypeError:
              return ctx.isBelLocationValid(bel)


      cells = dict(pairs_of(ctx.cells))
      following = {}
      for name, cell in cells.items():
          for port, info in pairs_of(cell.ports):
              if port == "COUT" and info.net is not None:
                  following.update((name, user.cell.name) for user in each(info.net.users))
      preceding = {upper: lower for lower, upper in following.items()}


      def chain(name):
          while name in preceding:
              name = preceding[name]
          names = [name]
          while names[-1] in following:
              names.append(following[names[-1]])
          return [cells[own] for own in names]


      # What does not fit is left to nextpnr's placer.
      def bind(found, bels):
          pairs = [(cell, bel) for cell, bel in zip(found, bels) if all(key != "BEL" for key, _ in pairs_of(cell.attrs))]
          if len(found) == len(bels) and all(cell.bel is None and ctx.checkBelAvail(bel) for cell, bel in pairs):
              for cell, bel in pairs:
                  ctx.bindBel(bel, cell, STRENGTH_LOCKED)
              if not all(is_valid(bel) for _, bel in pairs if "/lc" in bel):
                  for _, bel in pairs:
                      ctx.unbindBel(bel)


      for name, _ in REQUIRED:
          if name not in cells:
              raise ValueError("this script belongs to another netlist: there is no cell " + ascii(name))

      for name, *bels in IF_PRESENT + REQUIRED:
          if name in cells:
              bind(chain(name), bels)
      """;

  private final StringBuilder ifPresent = new StringBuilder();
  private final StringBuilder required = new StringBuilder();
  private final Set<String> chained = new HashSet<>();

  /** Starts with the carry chains of a placement, which stay where they are. */
  BindingScript(RawModule placed) {
    Map<Integer, RawCell> readers = new HashMap<>();
    Set<Integer> carries = new HashSet<>();
    for (RawCell cell : placed.cells().values()) {
      carries.add(cell.signal("COUT"));
      Stream.of("CIN", "I3").forEach(port -> readers.put(cell.signal(port), cell));
    }
    carries.removeIf(signal -> signal < 0);
    readers.keySet().retainAll(carries);
    Set<String> followers =
        readers.values().stream().map(RawCell::name).collect(Collectors.toSet());
    for (RawCell first : placed.cells().values()) {
      if (first.isSet("CARRY_ENABLE") && !followers.contains(first.name())) {
        List<RawCell> chain = new ArrayList<>();
        RawCell cell = first;
        while (cell != null && chained.add(cell.name())) {
          chain.add(cell);
          cell = readers.get(cell.signal("COUT"));
        }
        chain.stream()
            .map(RawCell::name)
            .filter(name -> !name.startsWith(ADDED))
            .reduce((lower, upper) -> upper)
            .ifPresent(name -> ifPresent.append(row(name, chain.stream().map(Fixtures::bel))));
      }
    }
  }

  /** Places a cell, unless it is part of a chain. */
  void add(String name, String bel, boolean feedsCarry) {
    if (!chained.contains(name)) {
      boolean certain = !feedsCarry && bel.contains("/lc") && !name.startsWith("$PACKER_");
      (certain ? required : ifPresent).append(row(name, Stream.of(bel)));
    }
  }

  String text() {
    return TEXT.formatted(ifPresent, required);
  }

  private static String row(String name, Stream<String> bels) {
    return Stream.concat(Stream.of(name), bels)
        .map(BindingScript::quoted)
        .collect(Collectors.joining(", ", "    (", "),\n"));
  }

  /** A string of Python in which nothing can be taken for code. */
  private static String quoted(String text) {
    return text.codePoints()
        .mapToObj(
            c ->
                c >= ' ' && c <= '~' && c != '"' && c != '\\'
                    ? Character.toString(c)
                    : String.format(Locale.ROOT, "\\U%08x", c))
        .collect(Collectors.joining("", "\"", "\""));
  }
}
