package dev.canopy.internal.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.io.Text;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Slurm's command-line tools. Every argument is passed as a word of its own, never to a shell. */
public final class SlurmClient {
  /** The job states, from squeue's manual, after which a task never runs again. */
  private static final Set<String> ENDED =
      Set.of(
          "BOOT_FAIL",
          "CANCELLED",
          "COMPLETED",
          "DEADLINE",
          "FAILED",
          "NODE_FAIL",
          "OUT_OF_MEMORY",
          "PREEMPTED",
          "REVOKED",
          "TIMEOUT");

  /**
   * Variables that would filter the listing, send jobs or their words elsewhere, or make a call ask
   * or wait; and this job's own memory, which a task would inherit and take for its own.
   */
  private static final Pattern MISLEADING =
      Pattern.compile("SQUEUE_.*|SCANCEL_.*|SBATCH_(WAIT|CLUSTERS|EXPORT|ERROR)|SLURM_MEM_PER_.*");

  /** The controller has no room for more jobs, or the user has none. */
  private static final Pattern FULL =
      Pattern.compile("(?i)SubmitJob|job submit limit|queue full|temporarily");

  /** The controller did not answer, and may have taken the job. */
  private static final Pattern SILENT =
      Pattern.compile(
          "(?i)timed out|unable to contact|zero bytes|connection (refused|reset)|standby mode");

  /** The accounting's name for a limit that is not on the number of jobs. */
  private static final Pattern OTHER_LIMIT =
      Pattern.compile("\\b(QOS|Assoc)(Max|Min|Grp)(?!Submit)");

  private static final int LONGEST_CALL_SECONDS = 120;

  /** A failure of a call that may pass by itself. */
  public static final class Busy extends IOException {
    /** Whether the controller said no, rather than nothing. */
    public final boolean refused;

    Busy(String message, boolean refused) {
      super(message);
      this.refused = refused;
    }
  }

  /** One task of an array. Slurm lists it for some minutes after its end. */
  public record Listed(String state, String job, String index, String name) {
    public boolean hasEnded() {
      return ENDED.contains(state);
    }
  }

  private SlurmClient() {}

  /** The most tasks in one array. Indices run from 0 to MaxArraySize - 1. */
  static int largestArray() throws IOException {
    Matcher limit =
        Pattern.compile("(?m)(?:^MaxArraySize\\s*=\\s*|max_array_tasks=)(\\d{1,9})")
            .matcher(call(List.of("scontrol", "show", "config")));
    int largest =
        limit.results().mapToInt(found -> Integer.parseInt(found.group(1))).min().orElse(0);
    if (largest == 0) {
      throw new IOException("this cluster does not allow job arrays (MaxArraySize)");
    }
    return largest;
  }

  /**
   * Slurm does not requeue: a task that it ends comes back to the caller, which counts the tries.
   *
   * @param log Slurm's pattern for the file, beside the script, in which it says why it ended a
   *     task
   * @return the array's job number
   */
  public static String submit(
      String name, int tasks, Path script, String log, List<String> resources) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "sbatch",
                "--parsable",
                "--no-requeue",
                "--export=ALL",
                "--job-name=" + name,
                "--array=0-" + (tasks - 1),
                "--ntasks=1",
                "--open-mode=append",
                "--output=" + pattern(String.valueOf(script.getParent()), log),
                "--chdir=" + script.getParent()));
    command.addAll(resources);
    command.add(script.toString());
    Matcher job = Pattern.compile("(?m)^\\d+").matcher(call(command));
    if (!job.find()) {
      throw new Busy("sbatch gave no job number", false);
    }
    return job.group();
  }

  /** Slurm reads the folder's name as a pattern too, and has no way to write a backslash in one. */
  private static String pattern(String folder, String file) {
    return folder.contains("\\") ? "/dev/null" : folder.replace("%", "%%") + "/" + file;
  }

  /** The words that run a command as a job of its own, wait for it, and cancel it on a signal. */
  public static List<String> launcher(SlurmOptions options) {
    return Stream.concat(
            Stream.of("srun", "--job-name=canopy-close", "--ntasks=1", "--export=ALL", "--quiet"),
            options.arguments().stream())
        .toList();
  }

  /** The user's tasks. */
  public static List<Listed> tasks() throws IOException {
    return call(ofUser(
            "squeue", "--all", "--noheader", "--array", "--states=all", "--format=%T %F %K %j"))
        .lines()
        .map(Text::words)
        .filter(words -> words.size() == 4)
        .map(words -> new Listed(words.get(0), words.get(1), words.get(2), words.get(3)))
        .toList();
  }

  public static void cancel(String name) throws IOException {
    call(ofUser("scancel", "--name=" + name));
  }

  /** {@code task} is a job's number, an underscore and an index. */
  static void cancelTask(String task) throws IOException {
    call(List.of("scancel", task));
  }

  /**
   * {@code --me} is too new for many clusters. A JVM that cannot look the user up calls them "?".
   */
  private static List<String> ofUser(String... command) {
    String user = System.getProperty("user.name");
    return Stream.concat(
            Stream.of(command), user.equals("?") ? Stream.empty() : Stream.of("--user=" + user))
        .toList();
  }

  private static String call(List<String> command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().keySet().removeIf(MISLEADING.asMatchPredicate());
    Process process;
    try {
      process = builder.start();
    } catch (IOException e) {
      throw new IOException(
          "cannot start "
              + command.get(0)
              + "; --executor slurm needs Slurm's client tools on the PATH",
          e);
    }
    process.getOutputStream().close();
    String said = await(process, command.get(0).equals("sbatch"));
    if (process.onExit().join().exitValue() == 0) {
      return said;
    }
    String message = command.get(0) + " failed: " + String.join(" ", Text.words(said));
    boolean full = FULL.matcher(said).find() && !OTHER_LIMIT.matcher(said).find();
    throw full || SILENT.matcher(said).find() ? new Busy(message, full) : new IOException(message);
  }

  /**
   * Ends a call that hangs; and sbatch, which would offer a full queue the same array for minutes.
   */
  private static String await(Process process, boolean submits) throws IOException {
    CompletableFuture<Boolean> hung =
        process
            .onExit()
            .thenApply(ended -> false)
            .completeOnTimeout(true, LONGEST_CALL_SECONDS, TimeUnit.SECONDS);
    CompletableFuture<Boolean> unused = hung.whenComplete((late, failure) -> kill(process));
    StringBuilder said = new StringBuilder();
    try (BufferedReader lines = process.inputReader(UTF_8)) {
      for (String line; (line = lines.readLine()) != null; ) {
        said.append(line).append('\n');
        if (submits && line.contains("sleeping and retrying")) {
          kill(process);
          break;
        }
      }
    }
    return said + (hung.join() ? " timed out" : "");
  }

  /** With its children, which would hold its output open if it is a site's wrapper. */
  private static void kill(Process process) {
    Stream.concat(Stream.of(process.toHandle()), process.descendants())
        .toList()
        .forEach(ProcessHandle::destroyForcibly);
  }
}
