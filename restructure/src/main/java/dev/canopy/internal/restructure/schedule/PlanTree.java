package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.search.Ucb;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * UCT over what to do: the kind of work, its tactic, and what follows it. The reward is gain for
 * work. Any thread may call any method.
 *
 * <p>A choice is made at a node and at its more general ancestors together, such as "any region of
 * this size" above "an arithmetic one that is new". A child with little work of its own borrows the
 * ancestor's rate, so what is learned on one region informs those like it. Rates fall as a run goes
 * on, so a result counts for less the more work has been done since.
 */
public final class PlanTree {
  /** The prior of a child that is chosen before any other. */
  public static final double DUE = Double.POSITIVE_INFINITY;

  /** The work, in attempts of mean length, that a borrowed rate counts for. */
  private static final double BORROWED = 0.5;

  /** A result's weight is the work done by then, to this power. */
  private static final double RECENCY = 3;

  /**
   * The work, in attempts, that counts as done at the start, so that the first results are not
   * forgotten at once.
   */
  private static final double HEAD_START = 8;

  /** The visits that an untried child counts as having had. */
  private static final double UNTRIED = 0.25;

  /** The gain, as a part of the least so far, that a child of prior 1 is always credited with. */
  private static final double HOPE = 0.5;

  /** Sums of weighted gain and work for one child. */
  private static final class Arm {
    double gain;
    double work;

    int pending;

    double rate() {
      return work == 0 ? 0 : gain / work;
    }
  }

  /** A child that was chosen, at each node from the most general one down. */
  public static final class Choice {
    public final int child;
    private final List<Arm> arms;

    private Choice(int child, List<Arm> arms) {
      this.child = child;
      this.arms = arms;
    }
  }

  private final Map<List<?>, Arm[]> nodes = new HashMap<>();
  private final Arm overall = new Arm();
  private final boolean uniform;
  private final double exploration;
  private double totalWork;
  private double meanWork;
  private double leastGain;

  public PlanTree(boolean uniform, double exploration) {
    this.uniform = uniform;
    this.exploration = exploration;
  }

  private double weight() {
    return StrictMath.pow(totalWork + HEAD_START * meanWork, RECENCY);
  }

  /** The recent gain for work of whole attempts. */
  synchronized double rate() {
    return overall.rate();
  }

  /**
   * Chooses a child of the node with this path.
   *
   * @param priors each child's rate before anything is known, as a part of the overall one; 0 for
   *     one that may not be chosen
   * @param mayStop whether the attempt can end instead, which is worth the rate of a new one
   * @return nothing to stop
   */
  public synchronized Optional<Choice> choose(
      List<?> path, double[] priors, boolean mayStop, SplittableRandom random) {
    List<Arm[]> line = new ArrayList<>();
    for (int length = 1; length <= path.size(); length++) {
      line.add(
          nodes.computeIfAbsent(
              List.copyOf(path.subList(0, length)),
              key -> Stream.generate(Arm::new).limit(priors.length).toArray(Arm[]::new)));
    }
    int child = uniform ? any(priors, mayStop, random) : best(line, priors, mayStop, random);
    if (child < 0) {
      return Optional.empty();
    }
    List<Arm> arms = line.stream().map(node -> node[child]).toList();
    arms.forEach(arm -> arm.pending++);
    return Optional.of(new Choice(child, arms));
  }

  private static int any(double[] priors, boolean mayStop, SplittableRandom random) {
    int[] open =
        IntStream.range(-1, priors.length)
            .filter(child -> child < 0 ? mayStop : priors[child] > 0)
            .toArray();
    return open.length == 0 ? -1 : open[random.nextInt(open.length)];
  }

  private int best(List<Arm[]> line, double[] priors, boolean mayStop, SplittableRandom random) {
    int due = Arrays.stream(priors).boxed().toList().indexOf(DUE);
    if (due >= 0) {
      return due;
    }
    double unit = Math.max(Double.MIN_NORMAL, meanWork * weight());
    double usual = overall.rate() > 0 ? overall.rate() : Double.MIN_NORMAL;
    int open = priors.length;
    double[] rates = new double[open];
    double[] visits = new double[open];
    for (int child : IntStream.range(0, open).filter(own -> priors[own] > 0).toArray()) {
      rates[child] = priors[child] * usual;
      for (Arm[] node : line) {
        double own = node[child].work / unit;
        rates[child] = (node[child].gain / unit + BORROWED * rates[child]) / (own + BORROWED);
        // An attempt under way counts as one that is done, which steers other workers elsewhere.
        visits[child] += (own + node[child].pending) / line.size();
      }
      rates[child] += hope(priors[child], visits[child]);
    }
    double scale = Math.max(usual, Arrays.stream(rates).max().orElseThrow());
    double total = 1.5 + Arrays.stream(visits).sum();
    int best = -1;
    double highest = mayStop ? usual / scale + bonus(total, total / 2) : -1;
    for (int child = 0; child < open; child++) {
      double bound =
          rates[child] / scale + bonus(total, visits[child]) + 1e-6 * random.nextDouble();
      if (priors[child] > 0 && bound > highest) {
        best = child;
        highest = bound;
      }
    }
    return best;
  }

  /**
   * The rate of a gain that the next attempt may bring. It only counts once gains have all but
   * ended; then the priors share out the work, rather than whichever child gained last.
   */
  private double hope(double prior, double visits) {
    return leastGain == 0 ? 0 : HOPE * prior * prior * leastGain / (meanWork * (1 + visits));
  }

  private double bonus(double total, double visits) {
    return Ucb.bonus(exploration, total, visits + UNTRIED);
  }

  /** Ends a choice. One that came to nothing has no gain and no work. */
  public synchronized void reward(Choice choice, double gain, double work) {
    for (Arm arm : choice.arms) {
      arm.pending--;
      add(arm, gain, work);
    }
  }

  /** Ends a choice that was a whole attempt. */
  public synchronized void settle(Choice choice, double gain, double work) {
    measure(work);
    reward(choice, gain, work);
    finish(gain, work);
  }

  /** The first attempt sets the scale of work, before its choices are rewarded. */
  synchronized void measure(double work) {
    meanWork = meanWork == 0 ? work : meanWork;
  }

  /** Ends an attempt, after the rewards of its choices. */
  synchronized void finish(double gain, double work) {
    meanWork = meanWork == 0 ? work : 0.9 * meanWork + 0.1 * work;
    add(overall, gain, work);
    leastGain = gain > 0 && (leastGain == 0 || gain < leastGain) ? gain : leastGain;
    totalWork += work;
  }

  private void add(Arm arm, double gain, double work) {
    arm.gain += weight() * gain;
    arm.work += weight() * work;
  }
}
