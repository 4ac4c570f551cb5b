package dev.canopy.internal.placement.file;

import dev.canopy.internal.placement.Fixtures;
import dev.canopy.internal.placement.Layout;
import dev.canopy.internal.placement.PackedCells;
import dev.canopy.internal.targets.family.Fabric;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The Python that gives the cells of a {@link NetlistFile} their places.
 *
 * <p>How nextpnr packs at a carry depends on the order of its cells, which a new netlist changes,
 * and so do the numbers of the cells that it adds. So a chain is found by its last cell of the
 * netlist and followed along its carries, and what was packed otherwise is left to nextpnr's
 * placer.
 */
public final class BindingScript {
  private static final String ADDED = "$nextpnr_";

  private static final String TEXT =
      """
      # Binds the cells of a netlist that Canopy wrote. For nextpnr's --pre-place.
      # The pins whose cells keep their relative places. The first output is that of a carry.
      BONDS = [
      %s]
      # A row is bound whole or not at all: a cell, the places of all its chain, and other cells with their places.
      UNITS = [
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
      outputs = {output for output, _ in BONDS}
      following, partners = {}, {name: set() for name in cells}
      for name, cell in cells.items():
          for port, info in pairs_of(cell.ports):
              if port in outputs and info.net is not None:
                  for user in each(info.net.users):
                      if (port, user.port) in BONDS:
                          partners[name].add(user.cell.name)
                          partners[user.cell.name].add(name)
                          if port == BONDS[0][0]:
                              following[name] = user.cell.name
      preceding = {upper: lower for lower, upper in following.items()}


      def chain(name):
          while name in preceding:
              name = preceding[name]
          names = [name]
          while names[-1] in following:
              names.append(following[names[-1]])
          return names


      def bind(wanted):
          if all(name in cells and partners[name] <= wanted.keys() for name in wanted):
              pairs = [(cells[name], bel) for name, bel in wanted.items()]
              pairs = [(cell, bel) for cell, bel in pairs if all(key != "BEL" for key, _ in pairs_of(cell.attrs))]
              if all(cell.bel is None and ctx.checkBelAvail(bel) for cell, bel in pairs):
                  for cell, bel in pairs:
                      ctx.bindBel(bel, cell, STRENGTH_FIXED)
                  if not all(is_valid(bel) for _, bel in pairs if %s in bel):
                      for _, bel in pairs:
                          ctx.unbindBel(bel)


      missing = [name for name, _, _ in UNITS if name not in cells]
      if len(missing) > 4 + len(UNITS) // 8:
          raise ValueError("this script belongs to another netlist: there is no cell " + ascii(missing[0]))
      for name, bels, others in UNITS:
          if len(chain(name)) == len(bels):
              bind({**dict(zip(chain(name), bels)), **others})
      """;

  private BindingScript() {}

  public static String of(Fixtures fixtures, Layout layout) {
    PackedCells cells = new PackedCells(fixtures, layout);
    List<Fabric.Bond> bonds = fixtures.fabric.bonds();
    return TEXT.formatted(
        bonds.stream()
            .map(bond -> "    (" + quoted(bond.output()) + ", " + quoted(bond.input()) + "),\n")
            .collect(Collectors.joining()),
        cells.units().stream().map(unit -> row(cells, unit, bonds)).collect(Collectors.joining()),
        quoted(fixtures.fabric.logicMark()));
  }

  private static String row(PackedCells cells, IntList unit, List<Fabric.Bond> bonds) {
    String carry = bonds.get(0).output();
    Set<Integer> carries =
        unit.intStream()
            .map(cell -> cells.cell(cell).signal(carry))
            .filter(signal -> signal >= 0)
            .boxed()
            .collect(Collectors.toSet());
    Map<Integer, Integer> takers = new HashMap<>();
    bonds.stream()
        .filter(bond -> bond.output().equals(carry))
        .forEach(
            bond ->
                unit.intStream()
                    .filter(cell -> carries.contains(cells.cell(cell).signal(bond.input())))
                    .forEach(cell -> takers.put(cells.cell(cell).signal(bond.input()), cell)));
    int first =
        unit.intStream()
            .filter(
                cell ->
                    takers.containsKey(cells.cell(cell).signal(carry))
                        && !takers.containsValue(cell))
            .findFirst()
            .orElse(unit.getInt(0));
    List<Integer> chain =
        Stream.iterate(first, Objects::nonNull, cell -> takers.get(cells.cell(cell).signal(carry)))
            .toList();
    String name =
        chain.stream()
            .map(cell -> cells.cell(cell).name())
            .reduce((lower, upper) -> upper.startsWith(ADDED) ? lower : upper)
            .orElseThrow();
    return "    ("
        + quoted(name)
        + chain.stream()
            .map(cell -> quoted(cells.bel(cell)))
            .collect(Collectors.joining(", ", ", [", "], "))
        + unit.intStream()
            .filter(cell -> !chain.contains(cell))
            .mapToObj(cell -> quoted(cells.cell(cell).name()) + ": " + quoted(cells.bel(cell)))
            .collect(Collectors.joining(", ", "{", "}),\n"));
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
