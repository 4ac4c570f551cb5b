package dev.canopy.internal.run;

import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The netlists of a run that no other beats in both cost and delay. */
public final class Front {
  private final Target target;
  private final List<Solution> points = new ArrayList<>();

  /** It drops the target's limit and period, so that every delay counts as what it is. */
  public Front(Target ofRun) {
    target = ofRun.with(ofRun.objective().atPrice(ofRun.objective().delayPrice()));
  }

  /** That by which its points are priced, and so packed. */
  public Target target() {
    return target;
  }

  public void add(Solution found) {
    Solution added = found.under(target);
    if (added.price().isAllowed()
        && points.stream().noneMatch(point -> covers(point.price(), added.price()))) {
      points.removeIf(point -> covers(added.price(), point.price()));
      points.add(added);
      points.sort(Comparator.comparingInt(point -> point.price().delay()));
    }
  }

  private static boolean covers(Price a, Price b) {
    return a.cost() <= b.cost() && a.delay() <= b.delay();
  }

  /** From the fastest to the smallest. */
  public List<Solution> points() {
    return List.copyOf(points);
  }
}
