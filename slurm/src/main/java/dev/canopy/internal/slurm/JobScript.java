package dev.canopy.internal.slurm;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** The shell script that starts Canopy in a task. */
public final class JobScript {
  private JobScript() {}

  /**
   * Slurm's limit may be on a parent cgroup, where older JDKs miss it, so the script sets the heap.
   *
   * @param preparation shell text to run first
   * @param arguments shell text that follows the command
   */
  public static String of(
      Path folder,
      List<String> canopy,
      SlurmOptions options,
      String preparation,
      String arguments) {
    String memory =
        options.megabytes() > 0
            ? String.valueOf(options.megabytes())
            : "${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * " + options.cores() + "))}";
    return String.join(
        "\n",
        "#!/bin/sh",
        "cd " + quoted(folder.toString()) + " || exit 1",
        "jdk=" + quoted(System.getProperty("java.home")),
        "if [ -z \"${JAVA_HOME:-}\" ] && [ -x \"$jdk/bin/java\" ]; then export JAVA_HOME=\"$jdk\"; fi",
        "memory=" + memory,
        "if [ \"$memory\" -gt 0 ]; then export CANOPY_JAVA_OPTS=\"${CANOPY_JAVA_OPTS:-} -Xmx$((memory * 3 / 4))m\"; fi",
        preparation,
        "exec "
            + canopy.stream().map(JobScript::quoted).collect(Collectors.joining(" "))
            + " "
            + arguments,
        "");
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
