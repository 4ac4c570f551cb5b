package dev.canopy.internal.run;

import dev.canopy.internal.netlist.document.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The best LUT count over time, thinned so that it stays small however long the run. */
public final class Curve {
  /** A point takes the place of the last one unless the run has grown by this factor. */
  private static final double SPACING = 1.02;

  public record Point(double seconds, long rollouts, int luts) {
    public Map<String, Object> fields() {
      return Json.object("seconds", Json.rounded(seconds), "rollouts", rollouts, "luts", luts);
    }
  }

  private final List<Point> points = new ArrayList<>();

  void add(Point point) {
    int size = points.size();
    if (size >= 2 && point.seconds() < SPACING * points.get(size - 2).seconds()) {
      points.remove(size - 1);
    }
    points.add(point);
  }

  /**
   * The points, ending on the result. Counts during a search are estimates, since LUTs that turn
   * out to be equal are only merged in a netlist; those below the result are dropped.
   */
  List<Point> endingAt(Point result) {
    List<Point> all = new ArrayList<>(points);
    while (!all.isEmpty() && all.get(all.size() - 1).luts() < result.luts()) {
      all.remove(all.size() - 1);
    }
    all.add(result);
    return all;
  }
}
