package dev.canopy.internal.nextpnr;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.targets.Families;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * What nextpnr says of a design that it has routed.
 *
 * @param code its exit code
 * @param otherFailures the checks that fail beside the clocks' own, such as those between related
 *     clocks
 * @param cells the logic cells or LUT4 slots in use
 * @param paths the critical path within each clock, as columns and rows in turn
 */
public record Routed(
    int code, List<Routed.Clock> clocks, int otherFailures, int cells, List<IntList> paths) {
  /**
   * The MHz that nextpnr asks of a clock without a constraint. No constraint gives just this, since
   * periods are whole picoseconds.
   */
  public static final double USUAL_RATE = 12;

  private static final String HOLD_FAILURE = "Hold/min time violation";
  private static final String RELATED_FAILURE = "Max frequency for (?!clock ).*FAIL";
  private static final Pattern USE =
      Pattern.compile("(?m)^Info:\\s+(\\w+):\\s+(\\d{1,9})/\\s*(\\d{1,9})\\s+\\d+%");

  private static final Pattern LACK =
      Pattern.compile("(?i)no BELs remaining (?:to implement cell type|of type) '(\\w+)'");

  /** {@code net} is as nextpnr names it. The rates are in MHz. */
  public record Clock(String net, double achieved, double wanted) {
    public boolean isMet() {
      return achieved >= wanted;
    }
  }

  /** Nothing unless the run got to its end, which it does with the code 1 if it misses a clock. */
  public static Optional<Routed> read(NextpnrCommand command, int code, Path report, Path log) {
    if (code != 0 && code != 1) {
      return Optional.empty();
    }
    try {
      Document all = Document.readJson(report);
      String said = text(log);
      Document use = all.get("utilization");
      return Optional.of(
          new Routed(
              code,
              all.get("fmax").fields().entrySet().stream()
                  .map(
                      own ->
                          new Clock(
                              own.getKey(),
                              own.getValue().get("achieved").real(0, 1e9),
                              own.getValue().get("constraint").real(0, 1e9)))
                  .sorted(Comparator.comparing(Clock::net))
                  .toList(),
              (int)
                  Pattern.compile(
                          HOLD_FAILURE
                              + (command.has("ignore-rel-clk") ? "" : "|" + RELATED_FAILURE))
                      .matcher(said.substring(Math.max(0, said.lastIndexOf("Info: Routing"))))
                      .results()
                      .count(),
              logic(command).stream()
                  .flatMap(type -> use.find(type).stream())
                  .findFirst()
                  .map(own -> own.get("used").integer(0, Integer.MAX_VALUE))
                  .orElse(0),
              all.find("critical_paths").stream()
                  .flatMap(own -> own.items().stream())
                  .filter(Routed::isWithinClock)
                  .map(Routed::places)
                  .toList()));
    } catch (BadInput e) {
      return Optional.empty();
    }
  }

  private static List<String> logic(NextpnrCommand command) {
    return Families.named(command.dialect.family).packedLogicTypes();
  }

  private static String text(Path log) {
    return new String(InputBytes.read(log), UTF_8);
  }

  private static boolean isWithinClock(Document path) {
    return path.get("from").text().contains("edge ")
        && path.get("from")
            .text()
            .replaceFirst("^\\w+", "")
            .equals(path.get("to").text().replaceFirst("^\\w+", ""));
  }

  private static IntList places(Document path) {
    return IntArrayList.toList(
        path.get("path").items().stream()
            .flatMap(step -> step.get("to").get("loc").items().stream())
            .mapToInt(at -> at.integer(0, 10_000)));
  }

  /**
   * Whether the log of a run that failed shows a packed design, which lacks nothing but room for
   * logic.
   */
  public static boolean mayBeCurable(NextpnrCommand command, Path log) {
    String said = Files.isRegularFile(log) ? text(log) : "";
    List<MatchResult> uses = USE.matcher(said).results().toList();
    return !uses.isEmpty()
        && LACK.matcher(said).results().allMatch(lack -> logic(command).contains(lack.group(1)))
        && uses.stream()
            .allMatch(
                use ->
                    logic(command).contains(use.group(1))
                        || Integer.parseInt(use.group(2)) <= Integer.parseInt(use.group(3)));
  }

  /** Whether nextpnr finds nothing wrong with its timing. */
  public boolean passes() {
    return code == 0 && otherFailures == 0 && clocks.stream().allMatch(Clock::isMet);
  }
}
