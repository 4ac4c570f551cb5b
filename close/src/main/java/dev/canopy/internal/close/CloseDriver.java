package dev.canopy.internal.close;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SlurmKeys;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.nextpnr.Routed;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.save.CheckpointLock;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Families;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The recipe of {@code close}, from the user's command to the files that it names. */
public final class CloseDriver {

  /**
   * What the user asks for beside nextpnr's command. Of the hooks, the listener's warnings, the
   * cancellation and the checkpoint count.
   *
   * @param launcher the words that make a command a job on a cluster, if any
   */
  public record Request(
      Settings settings,
      Hooks hooks,
      Optional<Path> kept,
      Optional<Path> from,
      List<String> launcher,
      Consumer<String> progress) {}

  private final NextpnrCommand command;
  private final Request request;
  private final Settings settings;
  private final long started;
  private final byte[] design;
  private final Path kept;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  private CloseDriver(NextpnrCommand command, Request request, long started) {
    this.command = command;
    this.request = request;
    this.started = started;
    settings = request.settings();
    design = InputBytes.read(Path.of(command.value("json").orElseThrow()));
    kept = kept(command, request.kept());
  }

  /** The folder that rebuilds a result is named after the first file that the command writes. */
  public static Path kept(NextpnrCommand command, Optional<Path> given) {
    Path first =
        command.outputs().values().stream()
            .filter(file -> !AtomicFile.isStream(file))
            .findFirst()
            .orElse(Path.of(command.value("json").orElseThrow()));
    return given.orElse(
        first.resolveSibling(
            String.valueOf(first.getFileName()).replaceFirst("(?<=.)\\.\\w*$", "") + ".canopy"));
  }

  /** The files that a run may write there. */
  public static List<Path> keptFiles(NextpnrCommand command, Path kept) {
    return BuildFiles.names(command.dialect).stream().map(kept::resolve).toList();
  }

  /**
   * The command must be one that {@link NextpnrCommand#routes}. {@code started} is as in {@code
   * Driver.map}.
   */
  public static CloseOutcome close(NextpnrCommand command, Request request, long started) {
    return CheckpointLock.alone(
        request.hooks(), () -> new CloseDriver(command, request, started).run());
  }

  private void warn(String message) {
    if (warned.add(message)) {
      request.hooks().listener().warning(message);
    }
  }

  private CloseOutcome run() {
    BuildFiles files = new BuildFiles(command, design, kept, request.hooks());
    Timetable times =
        new Timetable(
            settings,
            cells(),
            request.launcher().isEmpty() ? 0 : settings.integer(SlurmKeys.TASKS),
            started);
    Cores cores = new Cores(settings.resolved().integer(Keys.THREADS));
    Cancellation stop = new Cancellation();
    Builds builds = new Builds(command, files, times, request.progress());
    ExecutorService threads = Executors.newCachedThreadPool();
    Path parent =
        settings.isSet(SlurmKeys.FOLDER) && !request.launcher().isEmpty()
            ? Path.of(settings.text(SlurmKeys.FOLDER))
            : kept.resolveSibling(".").normalize();
    try (Router router = new Router(command, request.launcher(), parent, cores, stop)) {
      Steps steps =
          new Steps(command, design, settings, times.counted, router, cores, stop, this::warn);

      StopReason reason;
      try {
        reason =
            new CloseSearch(
                    steps,
                    times,
                    builds,
                    settings,
                    leavesPlacement(),
                    request.hooks().cancellation(),
                    threads)
                .run(
                    CompletableFuture.supplyAsync(router::plain, threads),
                    aims -> Earlier.read(request, command.dialect, files, steps, aims));
      } catch (CompletionException e) {
        throw e.getCause() instanceof RuntimeException cause ? cause : e;
      } finally {
        stop.cancel();
        end(threads);
      }
      repeatForScripts(builds, times, parent);
      return finish(builds, files, steps, times, reason);
    } catch (IOException e) {
      throw new BadInput(
          parent.toAbsolutePath().toString(), 0, "cannot write there: " + BadInput.reason(e));
    }
  }

  /** The user's LUTs and carries, by a count that is sooner done than reading them. */
  private int cells() {
    return (int)
        Pattern.compile(
                "\"type\":\\s*\"("
                    + String.join("|", Families.named(command.dialect.family).logicTypes())
                    + ")\"")
            .matcher(new String(design, ISO_8859_1))
            .results()
            .count();
  }

  /** Regions are in no file that nextpnr writes, so Canopy could not keep cells within them. */
  private boolean leavesPlacement() {
    return Stream.of("pre-pack", "pre-place")
        .flatMap(option -> command.values(option).stream())
        .map(Path::of)
        .filter(Files::isRegularFile)
        .noneMatch(
            script ->
                new String(InputBytes.read(script), ISO_8859_1).contains("constrainCellToRegion"));
  }

  /** The files that a late script writes by itself must be those of the kept result too. */
  private void repeatForScripts(Builds builds, Timetable times, Path parent) throws IOException {
    if (builds.history().size() > 1 && (command.has("pre-route") || command.has("post-route"))) {
      try (Router router =
          new Router(command, List.of(), parent, new Cores(1), request.hooks().cancellation())) {
        builds.best().ifPresent(best -> router.route(best.recipe(), times.elapsed()));
      }
    }
  }

  private static void end(ExecutorService threads) {
    threads.shutdown();
    try {
      threads.awaitTermination(1, TimeUnit.DAYS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private CloseOutcome finish(
      Builds builds, BuildFiles files, Steps steps, Timetable times, StopReason reason) {
    Optional<Build> best = builds.best();
    Optional<Routed> plain = builds.plain().flatMap(Router.Ended::routed);
    Aims aims = builds.aims();
    boolean searched = builds.history().size() > 1 || plain.isEmpty();
    // What an earlier search has left only gives way to a plain result of another design that
    // passes.
    boolean keepsPlain =
        !files.holdsSearch(builds.isMet())
            && (searched
                || request.kept().isPresent()
                || Files.exists(kept.resolve(StoredBuild.INDEX)));
    if (best.isPresent() && builds.plain().isEmpty()) {
      warn("the plain run did not end, so the result could not be compared with it");
    }
    best.ifPresentOrElse(
        own ->
            files.publish(
                own,
                !own.recipe().equals(Recipe.PLAIN) || keepsPlain,
                true,
                builds.history().size()),
        () -> builds.plain().ifPresent(files::publishFailure));
    List<CloseOutcome.Row> rows =
        best.stream()
            .flatMap(own -> own.routed().clocks().stream())
            .map(
                clock ->
                    new CloseOutcome.Row(
                        aims.name(clock),
                        aims.isConstrained(clock)
                            ? OptionalDouble.of(clock.wanted())
                            : OptionalDouble.empty(),
                        plain.flatMap(own -> aims.find(own, aims.name(clock))).stream()
                            .mapToDouble(Routed.Clock::achieved)
                            .findFirst(),
                        clock.achieved()))
            .toList();
    return new CloseOutcome(
        command.value("json").orElseThrow(),
        best.map(own -> own.routed().code())
            .orElse(
                builds
                    .plain()
                    .map(own -> own.code().orElse(Router.REFUSED))
                    .orElse(Router.REFUSED)),
        plain,
        best.map(Build::routed),
        rows,
        builds.history(),
        builds.placement(),
        files.kept(),
        best.map(own -> files.rebuild(own).shellText()).orElse(""),
        best.flatMap(own -> own.recipe().netlist())
            .filter(any -> settings.flag(Keys.VERIFY) && reason != StopReason.CANCELLED)
            .map(netlist -> verified(steps, netlist)),
        times.elapsed(),
        reason);
  }

  private Verification verified(Steps steps, byte[] netlist) {
    long began = System.nanoTime();
    double seconds =
        settings.isSet(Keys.VERIFY_TIME)
            ? settings.seconds(Keys.VERIFY_TIME)
            : Double.POSITIVE_INFINITY;
    return Comparison.of(
        steps.read(Optional.empty(), DeviceNetlist.Options.NONE),
        RawModule.read(Recipe.NETLIST, netlist),
        () -> Router.seconds(began) > seconds || request.hooks().cancellation().isCancelled());
  }
}
