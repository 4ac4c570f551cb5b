package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.logic.boxes.BoxSweep;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.format.xaiger.BoxFile;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.netlist.format.xaiger.HiddenClocks;
import dev.canopy.internal.netlist.format.xaiger.LutCones;
import dev.canopy.internal.netlist.format.xaiger.Symbols;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.run.Devices;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.targets.LibraryFile;
import dev.canopy.internal.targets.LibrarySpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The mapping of one module for Yosys, under its pass {@code abc} or {@code abc9}. */
final class YosysJob {
  /**
   * The least product of area and delay, since whoever leaves the objective alone expects ABC's
   * speed and its size.
   */
  private static final Settings ABC9_DEFAULTS =
      Settings.DEFAULTS.with(Keys.LEVEL_PRICE, 1.0).with(Keys.SELL_LEVELS, true);

  /** What {@code synth_quicklogic} asks for when the user has asked for nothing. */
  private static final double NO_PERIOD = 41667;

  /** ABC gives that flow its smallest netlist, so delay has its usual, lower price there. */
  private static final Settings THRIFTY_DEFAULTS = Settings.DEFAULTS.with(Keys.SELL_LEVELS, true);

  private final Session session;
  private final AbcScript script;
  private final long started;

  /** The time limit counts from {@code started}. */
  YosysJob(Session session, Path script, long started) {
    this.session = session;
    this.script = new AbcScript(script);
    this.started = started;
  }

  /** Returns the exit code. */
  int run() throws IOException {
    Outcome outcome = script.has("&read") ? withBoxes() : withoutBoxes();
    LutNetwork logic = outcome.mapped().logic();
    Outcome.Start start = outcome.start();
    session
        .out()
        .println(
            "canopy: "
                + describe(logic.luts(), logic.depth(), outcome.figures())
                + " after "
                + Durations.format(outcome.seconds())
                + "; before the search "
                + describe(start.luts(), start.depth(), start.figures()));
    outcome.verification().ifPresent(answer -> session.out().println("canopy: " + answer.text()));
    return outcome.isClean() ? 0 : Main.FAILED;
  }

  private static String describe(int luts, int depth, Map<String, Double> figures) {
    return luts + " LUTs, depth " + depth + MapCommand.listed(figures);
  }

  /** LUTs that all cost the same need only K; any other costs make their file a library. */
  private Outcome withoutBoxes() {
    Path luts = script.file("read_lut");
    LibrarySpec library = LibraryFile.read(Text.read(luts));
    Settings user = userSettings(Settings.DEFAULTS);
    boolean plain = library.library().isPlain();
    Settings settings =
        plain
            ? ConfigOptions.withFlag(user, luts.toString(), "k", library.library().k())
            : underLibrary(user, luts);
    String input = script.file("read_blif").toString();
    Hooks hooks = Hooks.none().withOutput(script.file("write_blif"));
    hooks.checkPaths(settings, List.of(input), List.of());
    return map(
        input,
        HiddenClocks.addedTo(session.readDesign(input, settings), Text.read(Path.of(input))),
        Plans.library(settings),
        settings,
        hooks);
  }

  /**
   * Yosys takes any file that it finds, whatever the exit code. So there is none until it is
   * proved.
   */
  private Outcome withBoxes() throws IOException {
    Path output = script.file("&write");
    AtomicFile.checkWritable(output);
    if (!AtomicFile.isStream(output)) {
      Files.deleteIfExists(output);
    }
    Path luts = script.file("read_lut");
    double wire = script.time("&if", "-W").orElse(0);
    LibrarySpec library = LibraryFile.readWithWires(Text.read(luts), wire);
    Path input = script.file("&read");
    Path names = input.resolveSibling("input.sym");
    Symbols symbols = Files.exists(names) ? new Symbols(Text.read(names)) : Symbols.NONE;
    BoxedLogic logic = swept(input, symbols);

    OptionalDouble period = script.time("&if", "-D");
    Settings settings =
        underLibrary(
            userSettings(period.orElse(0) == NO_PERIOD ? THRIFTY_DEFAULTS : ABC9_DEFAULTS), luts);
    if (period.orElse(0) > 0
        && period.getAsDouble() != NO_PERIOD
        && !settings.isSet(Keys.DEPTH)
        && !settings.isSet(Keys.PERIOD)) {
      settings = settings.with(Keys.PERIOD, (long) period.getAsDouble());
    }
    String folder = variable("CANOPY_CACHE");
    Optional<ResultCache> cache =
        folder == null
            ? Optional.empty()
            : Optional.of(
                ResultCache.of(
                    Path.of(folder),
                    symbols.usersWires(),
                    logic.design().logic().gateCount(),
                    Text.read(luts),
                    settings));
    settings = cache.isPresent() ? cache.get().applyTo(settings) : settings;
    Outcome outcome =
        map(
            input.toString(),
            logic.design(),
            Optional.of(Devices.library(logic, library, wire, settings)),
            settings,
            Hooks.none());
    byte[] answer = logic.answer(outcome.mapped().logic());
    LutNetwork read = LutCones.read(output.toString(), answer);
    if (!LutNetworkBuilder.cleaned(read)
        .isSameAs(LutNetworkBuilder.cleaned(outcome.mapped().logic()))) {
      throw new IllegalStateException(
          "the file for Yosys differs from the result, and was not written");
    }
    if (outcome.verification().map(proof -> proof.verdict() != Verdict.DIFFERENT).orElse(true)) {
      AtomicFile.write(output, out -> out.write(answer));
      cache.ifPresent(own -> own.keep(outcome.mapped(), session::warn));
    }
    return outcome;
  }

  /** The job without the boxes and flip-flops that do nothing. */
  private BoxedLogic swept(Path input, Symbols symbols) {
    BoxNetlist given =
        BoxNetlist.read(
            input.toString(),
            InputBytes.read(input),
            script.has("read_box") ? BoxFile.read(Text.read(script.file("read_box"))) : Map.of());
    BitSet sensitive = HardwareRules.of(new BoxedLogic(given, symbols).design()).sensitiveSinks();
    return new BoxedLogic(BoxSweep.of(given, sensitive, () -> false), symbols);
  }

  private Outcome map(
      String input, Design design, Optional<LibrarySpec> library, Settings settings, Hooks hooks) {
    if (settings.isSet(Keys.BLOCK)) {
      throw new BadInput("Yosys takes only LUTs from its mapper, so block must be none");
    }
    if (settings.flag(Keys.RETIME)) {
      throw new BadInput(
          "Yosys keeps the flip-flops from its mapper, so retime must be false; retime its JSON instead");
    }
    try (ProgressDisplay display = new ProgressDisplay(session, false);
        TimeAccount account = new TimeAccount(TimeAccount.ofYosys(), started, session::warn)) {
      int gates = design.logic().gateCount();
      Settings own = account.share(settings, gates);
      if (!own.equals(settings)) {
        session
            .err()
            .println(
                "canopy: this module has "
                    + Durations.format(own.seconds(Keys.TIME))
                    + " of the design's "
                    + Durations.format(settings.resolved().seconds(Keys.TIME)));
      }
      if (own.isSet(Keys.EFFORT)) {
        own = own.with(Keys.EFFORT, own.real(Keys.EFFORT) * Settings.partOfEffort(gates));
      }
      return Driver.map(
          input,
          design,
          library,
          own,
          hooks.withListener(display).withCancellation(session.deferSignals()),
          started);
    }
  }

  private static Settings underLibrary(Settings user, Path luts) {
    return user.with(Keys.LIBRARY, luts).with(Keys.K, Keys.K.defaultValue());
  }

  /** Yosys leaves wires undriven, which ABC ties to 0, and keeps cells outside the file. */
  private static Settings userSettings(Settings defaults) {
    String config = variable("CANOPY_CONFIG");
    Settings settings = config == null ? defaults : defaults.withFile(Path.of(config));
    settings =
        ConfigOptions.withFlag(
            settings, "CANOPY_OBJECTIVE", "objective", variable("CANOPY_OBJECTIVE"));
    settings =
        ConfigOptions.withFlag(settings, "CANOPY_EFFORT", "stop.effort", variable("CANOPY_EFFORT"));
    return ConfigOptions.withFlag(settings, "CANOPY_TIME", "stop.time", variable("CANOPY_TIME"))
        .with(Keys.TIE_UNDRIVEN, true)
        .with(Keys.OUTSIDE_PATHS, true);
  }

  private static @Nullable String variable(String name) {
    String value = System.getenv(name);
    return value == null || value.isEmpty() ? null : value;
  }
}
