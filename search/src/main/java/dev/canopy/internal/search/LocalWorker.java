package dev.canopy.internal.search;

import dev.canopy.internal.rollout.CoverAudit;
import dev.canopy.internal.rollout.Evaluator;
import dev.canopy.internal.rollout.Rng;
import dev.canopy.internal.rollout.WorkingCover;
import dev.canopy.internal.targets.LutLibrary;
import org.HdrHistogram.Histogram;

/** One thread of the local search: visits a region, flips boundaries in it, publishes, repeats. */
final class LocalWorker {
  /** One rollout in this many is timed. */
  private static final int LATENCY_SAMPLE = 16;

  /** A visit that may run up losses is up to 2^this times longer, so that it can win them back. */
  private static final int HOT_DOUBLINGS = 5;

  /**
   * Lanes that take turns publish after a rollout for every so many gates, and not after each
   * visit.
   */
  private static final int GATES_PER_ROLLOUT = 8;

  private static final int LONGEST_TURN = 2048;

  private final SearchOptions options;
  private final Control control;
  private final int points;
  private final Replica replica;
  private final WorkingCover cover;
  private final Evaluator evaluator;
  private final Rng random;
  private final Chooser chooser;
  private final Histogram latency = Control.newLatencyHistogram();

  /** The cost of about one small LUT. */
  private final long smallLoss;

  private long made;
  private double heat;
  private int visitLength;

  LocalWorker(Replica replica, Regions regions, SearchOptions options, Control control, int index) {
    this.replica = replica;
    this.options = options;
    this.control = control;
    points = regions.points();
    cover = replica.cover();
    LutLibrary library = cover.cuts().library();
    smallLoss = library.cost(library.area(Math.min(3, library.k())), 1, 0);
    random = new Rng(Rng.mix(options.seed()) + index);
    evaluator = new Evaluator(cover, random, options.reach());
    chooser =
        options.policy() == SearchOptions.Policy.UCT
            ? new UctChooser(regions, options, cover, random)
            : new UniformChooser(regions, random);
  }

  Histogram run() {
    long refreshed = 0;
    while (true) {
      int granted = control.lanes().inTurn(this::exchange);
      audit();
      if (granted == 0) {
        return latency;
      }
      for (int left = granted; left > 0; left -= visitLength) {
        visit(Math.min(left, visitLength));
        replica.cancelDebt();
      }
      if (made - refreshed >= 2L * points + 4096) {
        cover.refreshTiming();
        refreshed = made;
      }
    }
  }

  /** Publishes its gains, plans the next visits and returns their rollouts. */
  private int exchange() {
    if (replica.publish() > 0) {
      control.improved(cover.cost());
    }
    boolean stalled =
        !options.fewerEdges() && control.sinceGain() > (long) options.patience() * points;
    heat = stalled ? options.heat() * random.nextDouble() : 0;
    visitLength = options.visitLength() << (heat > 0 ? 1 + random.below(HOT_DOUBLINGS) : 0);
    int turn = control.lanes().takeTurns() ? Math.min(LONGEST_TURN, points / GATES_PER_ROLLOUT) : 0;
    return control.claim(visitLength * (1 + turn / visitLength));
  }

  /** Losses are accepted with chance {@code heat}, but not in the last quarter of the visit. */
  private void visit(int rollouts) {
    chooser.enter();
    int before = cover.cost();
    for (int i = 0; i < rollouts; i++) {
      boolean timed = made++ % LATENCY_SAMPLE == 0;
      long started = timed ? System.nanoTime() : 0;
      rollout(chooser.next(), 4 * i < 3 * rollouts ? heat : 0);
      if (timed) {
        latency.recordValue(Math.max(0, System.nanoTime() - started));
      }
      audit();
    }
    chooser.leave(cover.cost() < before);
  }

  private void rollout(int gate, double chanceOfLoss) {
    int cost = cover.cost();
    int edges = cover.edges();
    int debt = replica.debt();
    if (!evaluator.flip(gate)) {
      return;
    }
    int loss = cover.cost() - cost;
    boolean acceptable =
        loss < 0
            || (loss == 0 && (!options.fewerEdges() || cover.edges() <= edges))
            || (loss > 0
                && loss <= smallLoss
                && chanceOfLoss > 0
                && random.nextDouble() < chanceOfLoss);
    int first = replica.journal().size();
    if (!acceptable) {
      cover.undo();
    } else if (replica.keep() && loss <= 0) {
      chooser.kept(replica.journal(), first, loss + debt < 0);
    }
  }

  private void audit() {
    if (options.check()) {
      CoverAudit.check(cover);
    }
  }
}
