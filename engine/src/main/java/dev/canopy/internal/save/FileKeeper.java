package dev.canopy.internal.save;

import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Keeper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Keeper} of a run on a finished netlist. It is also the listener of the searches within
 * that run.
 */
public final class FileKeeper<T> extends Keeper<T> implements Listener {
  /** Writes one file. */
  public interface Content {
    void writeTo(Path file) throws IOException;
  }

  /** What a result looks like on the live line. */
  public record Look(int luts, int depth, double megahertz) {}

  /** What the results of one command are. */
  public interface Results<T> {
    boolean isBetter(T offered, T present);

    Look look(T result);

    /** Checks a result, and gives its files. The {@code last} may take longer. */
    Map<Path, Content> files(T result, boolean last);
  }

  private final Results<T> results;
  private final Writes writes;
  private final Look first;
  private Look look;
  private @Nullable T saved;

  public FileKeeper(
      Budget budget, Listener listener, Settings settings, T start, Results<T> results) {
    super(budget, listener, start);
    this.results = results;
    writes = new Writes(budget, listener, settings);
    first = results.look(start);
    look = first;
  }

  @Override
  protected boolean isBetter(T offered, T present) {
    return results.isBetter(offered, present);
  }

  @Override
  protected void take(T found) {
    super.take(found);
    look = results.look(found);
    announce();
  }

  @Override
  protected Progress status(String phase) {
    return new Status(
        look.megahertz() == 0
            ? phase
            : String.format(Locale.ROOT, "%-8s %.1f MHz", phase, look.megahertz()),
        budget.elapsed(),
        budget.expectedSeconds(),
        look.luts(),
        look.depth(),
        first.luts(),
        OptionalInt.empty(),
        budget.spent(),
        Map.of());
  }

  @Override
  protected boolean isDue() {
    return writes.isDue() && !best().equals(saved);
  }

  @Override
  public void save() {
    Work.apart(() -> save(false));
  }

  /** Fails if a file cannot be written. */
  public void saveFinal() {
    save(true);
  }

  private void save(boolean last) {
    writes.save(
        last,
        () -> {
          saved = best();
          results
              .files(best(), last)
              .forEach(
                  (file, content) -> {
                    if ((last || !AtomicFile.isStream(file))
                        && !writes.attempt(file, () -> content.writeTo(file))) {
                      saved = null;
                    }
                  });
        });
  }

  /** Runs a search. Its failure loses no result. */
  public void guard(Runnable search) {
    try {
      search.run();
    } catch (RuntimeException | OutOfMemoryError e) {
      save();
      throw e;
    }
  }

  @Override
  public void progress(Progress inner) {
    reportProgress();
  }

  @Override
  public void warning(String message) {
    warn(message);
  }

  /** Goes on from the result of an earlier run, which may have had other aims. */
  public void resume(T earlier) {
    take(earlier);
  }
}
