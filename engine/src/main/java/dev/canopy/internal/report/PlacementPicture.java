package dev.canopy.internal.report;

import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.placement.Grid;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.targets.family.Fabric;
import it.unimi.dsi.fastutil.ints.IntList;
import j2html.tags.ContainerTag;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Draws the tiles of a placement by how full they are, and some paths over them. */
public final class PlacementPicture {
  /** The side of a tile. */
  private static final int TILE = 10;

  private static final List<String> COLOURS = List.of("#d55e00", "#009e73", "#cc79a7", "#e69f00");

  /** The tiles that are shown around those in use. */
  private static final int MARGIN = 3;

  public static final String LEGEND =
      "A darker tile has more cells in use, and a line is a critical path, from its dot.";

  private PlacementPicture() {}

  /** Each path is a list of tiles. */
  public static Html add(Html page, String caption, Placement placement, List<IntList> paths) {
    Grid grid = placement.fixtures().grid;
    int[] used =
        IntStream.concat(
                IntStream.range(0, grid.size()).filter(tile -> placement.use().getInt(tile) > 0),
                paths.stream().flatMapToInt(IntList::intStream))
            .toArray();
    IntSummaryStatistics xs = Arrays.stream(used).map(grid::x).summaryStatistics();
    IntSummaryStatistics ys = Arrays.stream(used).map(grid::y).summaryStatistics();
    int side = Math.max(xs.getMax() - xs.getMin(), ys.getMax() - ys.getMin()) + 2 * MARGIN + 1;
    IntUnaryOperator left = tile -> TILE * (grid.x(tile) - xs.getMin() + MARGIN);
    IntUnaryOperator top = tile -> TILE * (ys.getMax() + MARGIN - grid.y(tile));
    ContainerTag<?> picture =
        Html.svg(
            "svg",
            "viewBox",
            "0 0 " + TILE * side + " " + TILE * side,
            "role",
            "img",
            "aria-label",
            "The placement");
    IntStream.range(0, grid.size())
        .filter(
            tile ->
                grid.isLogic(tile)
                    && IntStream.of(left.applyAsInt(tile), top.applyAsInt(tile))
                        .allMatch(at -> at >= 0 && at < TILE * side))
        .forEach(
            tile ->
                picture.with(
                    Html.svg(
                        "rect",
                        "x",
                        left.applyAsInt(tile),
                        "y",
                        top.applyAsInt(tile),
                        "width",
                        TILE - 1,
                        "height",
                        TILE - 1,
                        "fill",
                        "#0072b2",
                        "opacity",
                        Json.rounded(0.06 + 0.6 * placement.use().getInt(tile) / Fabric.COLUMNS))));
    IntUnaryOperator x = tile -> left.applyAsInt(tile) + TILE / 2;
    IntUnaryOperator y = tile -> top.applyAsInt(tile) + TILE / 2;
    for (int i = 0; i < paths.size(); i++) {
      String colour = COLOURS.get(i % COLOURS.size());
      String points =
          paths
              .get(i)
              .intStream()
              .mapToObj(tile -> x.applyAsInt(tile) + "," + y.applyAsInt(tile))
              .collect(Collectors.joining(" "));
      picture.with(
          Html.svg(
              "polyline",
              "fill",
              "none",
              "stroke",
              colour,
              "stroke-width",
              2,
              "stroke-linejoin",
              "round",
              "points",
              points));
      paths
          .get(i)
          .intStream()
          .limit(1)
          .forEach(
              tile ->
                  picture.with(
                      Html.svg(
                          "circle",
                          "cx",
                          x.applyAsInt(tile),
                          "cy",
                          y.applyAsInt(tile),
                          "r",
                          3,
                          "fill",
                          colour)));
    }
    return page.figure(caption, picture);
  }
}
