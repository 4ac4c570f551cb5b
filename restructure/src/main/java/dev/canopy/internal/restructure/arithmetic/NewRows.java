package dev.canopy.internal.restructure.arithmetic;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.heaps.build.Style;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.rows.RowArrays;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.restructure.live.KeptLuts;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.live.Region;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Covers a design with new circuits for its {@link RowArrays}. For one thread. */
public final class NewRows {
  /** Each row more doubles a stage, and a sixth would add a level to its multiplexers. */
  private static final int MOST_ROWS_PER_STAGE = 5;

  /**
   * The counted work for each bit of the smallest array, and for each bit of a try, up to a proved
   * cover.
   */
  private static final double WORK_PER_CELL = 2.5e-3;

  private static final double WORK_PER_TRIED_BIT = 2.5e-3;

  /** A sweep that needs more for each gate of the design has lost its way among the rows. */
  private static final double SWEEP_WORK_PER_GATE = 4e-4;

  private record Form(Rebuilding step, LutNetwork luts, Price price) {}

  private final Opening opening;
  private final Target target;
  private final RowArrays arrays;

  /** {@code swept} is the opening's subject, in which equal gates are merged. */
  public NewRows(Opening opening, Aig swept) {
    this.opening = opening;
    target = opening.target();
    arrays = new RowArrays(swept, new SplittableRandom(1));
  }

  public boolean isEmpty() {
    return arrays.cells() == 0;
  }

  /**
   * One that is better than the best netlist, of stages if it is to be {@code fast}, and that is
   * expected to take no more than so much work.
   */
  public Optional<UnprovedCover> draft(LutNetwork best, boolean fast, double work, Limit limit) {
    Price rival = target.price(best);
    return bestForm(fast, work, limit)
        .flatMap(
            form ->
                packed(form, opening.bench(best).within(limit), rival)
                    .filter(network -> UnprovedCover.beats(network, rival, opening))
                    .map(
                        network ->
                            new UnprovedCover(
                                target.price(network),
                                proving ->
                                    Optional.of(new UnprovedCover.Made(network, form.step()))
                                        .filter(any -> isProved(form.step(), proving)))));
  }

  /** A proved cover of all that is not {@linkplain KeptLuts kept}. */
  private Optional<LutNetwork> packed(Form form, Workbench whole, Price rival) {
    KeptLuts kept = KeptLuts.of(form.step());
    if (kept.equals(KeptLuts.NONE) || !form.price().isAllowed()) {
      return packed(form.luts(), whole, rival);
    }
    LiveNetlist netlist = new LiveNetlist(form.luts(), target, kept);
    Region rest = netlist.takeFree();
    return rest.task().logic().gateCount() == 0
        ? Optional.of(form.luts())
        : packed(
                rest.task().logic(),
                new Workbench(
                    rest.task(), whole.tools(), whole.limit(), whole.random(), whole.threads()),
                form.price())
            .flatMap(luts -> netlist.with(rest, luts));
  }

  private Optional<LutNetwork> packed(LutNetwork luts, Workbench bench, Price rival) {
    return UnprovedCover.cover(luts, opening, bench, rival)
        .filter(network -> bench.proves(NewArithmetic.NAME, luts, network));
  }

  private Optional<Form> bestForm(boolean fast, double work, Limit limit) {
    int k = target.library().thriftySize();

    int most = fast && k > Style.LEAST_K ? MOST_ROWS_PER_STAGE : 0;
    if (isEmpty() || k < Style.LEAST_K || (most == 0 && target.wantsLeastDelay())) {
      return Optional.empty();
    }

    Optional<Form> best = Optional.empty();
    for (int rows = Math.min(1, most);
        rows <= most && arrays.cells() * workPerCell(rows) <= work && !limit.isOver();
        rows++) {
      Optional<Form> next =
          arrays
              .rebuilt(k, rows)
              .flatMap(
                  step ->
                      step.after()
                          .map(LutNetworkBuilder::cleaned)
                          .map(luts -> new Form(step, luts, target.price(luts))));
      Optional<Form> rival = best;
      best =
          next.filter(
                  form ->
                      rival.stream()
                          .allMatch(other -> target.isBetter(form.price(), other.price())))
              .or(() -> rival);
      if (rows > 1 && best.equals(rival)) {
        break;
      }
    }
    return best;
  }

  private static double workPerCell(int rowsPerStage) {
    return rowsPerStage == 0
        ? WORK_PER_CELL
        : WORK_PER_TRIED_BIT * ((1 << rowsPerStage) - 1) / rowsPerStage;
  }

  private boolean isProved(Rebuilding step, Limit limit) {
    Judge judge = opening.tools().judge();

    List<BooleanSupplier> links =
        List.of(
            () -> {
              double end = Work.counted() + SWEEP_WORK_PER_GATE * opening.subject().gateCount();
              return judge
                      .compare(
                          opening.subject().asLuts(),
                          step.before(),
                          limit.until(() -> Work.counted() > end)::isOver)
                      .verdict()
                  == Verdict.EQUIVALENT;
            },
            () -> judge.after(NewArithmetic.NAME, step, limit::isOver).isPresent());
    return !Lanes.map(links, opening.tools().search().threads(), BooleanSupplier::getAsBoolean)
        .contains(false);
  }
}
