package dev.canopy.internal.run;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.proof.Likeness;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.work.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Says how a checker can get from the design to a netlist of the run. Netlists pass through many
 * searches, and do not say where they come from. So each is taken to descend from the form with
 * which it shares the most functions. A wrong choice could only cost a checker time. Any thread may
 * call any method.
 */
public final class Lineage {
  /**
   * The design's logic, or a form that it has taken.
   *
   * @param step the algebraic one among those that led to it
   * @param netlists those since then, or since the design
   */
  public record Route(Optional<Rebuilding> step, List<LutNetwork> netlists) {}

  private record Form(Route path, Likeness likeness) {}

  private static final Route START = new Route(Optional.empty(), List.of());

  private final Network logic;
  private final List<Form> forms = new ArrayList<>();

  public Lineage(Network logic) {
    this.logic = logic;
  }

  /** Takes a step that is proved, from the design's logic. */
  public synchronized void add(Rebuilding step) {
    add(new Route(Optional.of(step), List.of()), step.after().orElseThrow());
  }

  private void add(Route path, Network last) {
    Work.apart(
        () -> {
          if (forms.isEmpty()) {
            forms.add(new Form(START, new Likeness(logic)));
          }
          forms.add(new Form(path, new Likeness(last)));
        });
  }

  /** Takes a netlist as a link on the way to later ones. */
  public synchronized void add(LutNetwork network) {
    Route path = to(network);
    if (path.netlists().stream().noneMatch(network::isSameAs)) {
      add(
          new Route(
              path.step(), Stream.concat(path.netlists().stream(), Stream.of(network)).toList()),
          network);
    }
  }

  /** The way up to a netlist. */
  public synchronized Route to(LutNetwork network) {
    return forms.isEmpty()
        ? START
        : Work.uncounted(
            () -> {
              Likeness own = new Likeness(network);
              return forms.stream()
                  .map(form -> Map.entry(form, own.shared(form.likeness())))
                  .reduce(
                      (earlier, later) -> later.getValue() >= earlier.getValue() ? later : earlier)
                  .orElseThrow()
                  .getKey()
                  .path();
            });
  }

  /** What a solution's file must say. */
  public MoveRecord record(Solution solution) {
    MoveRecord moves = solution.retimed().map(Retimed::moves).orElse(MoveRecord.NONE);
    return moves.after(
        to(moves.steps().isEmpty() ? solution.network() : moves.steps().get(0).before()).step());
  }
}
