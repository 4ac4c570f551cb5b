package dev.canopy.internal.blocks;

import dev.canopy.internal.netlist.TableKey;
import dev.canopy.internal.netlist.Terms;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.Mode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Says which functions a block can hold, and remembers its answers. Any thread may ask. */
public final class Fits implements LutLibrary.Fit {
  private static final int MOST_REMEMBERED = 300_000;

  private final List<Mode> shapes;
  private final Map<TableKey, Boolean> answers = new ConcurrentHashMap<>();

  public Fits(Block block) {
    shapes = block.shapes();
  }

  @Override
  public boolean admits(long[] table, int size) {
    Step.FIT.spend(1);
    TableKey key = new TableKey(table, new int[] {size});
    Boolean known = answers.get(key);
    if (known != null) {
      return known;
    }
    boolean fits = Work.uncounted(() -> shapes.stream().anyMatch(mode -> fits(table, size, mode)));
    if (answers.size() >= MOST_REMEMBERED) {
      answers.clear();
    }
    answers.put(key, fits);
    return fits;
  }

  private static boolean fits(long[] table, int size, Mode mode) {
    if (size <= mode.plainSize() || size > mode.widest()) {
      return size <= mode.plainSize();
    }
    return mode.terms() > 0
        ? Terms.areAtMost(table, size, mode.terms())
        : Matcher.fits(table, size, mode);
  }
}
