package dev.canopy.internal.slurm;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SlurmKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one task asks of Slurm, and how tasks are looked after.
 *
 * @param arguments the resources of one task, as options of sbatch
 * @param megabytes its memory; 0 for the cluster's default
 * @param retries how often a task that ends without a result is submitted again
 */
public record SlurmOptions(
    List<String> arguments, int cores, long megabytes, int retries, double pollSeconds) {
  public static SlurmOptions of(Settings settings) {
    List<String> arguments = new ArrayList<>();
    if (settings.isSet(SlurmKeys.PARTITION)) {
      arguments.add("--partition=" + settings.text(SlurmKeys.PARTITION));
    }
    if (settings.isSet(SlurmKeys.ACCOUNT)) {
      arguments.add("--account=" + settings.text(SlurmKeys.ACCOUNT));
    }
    arguments.add("--cpus-per-task=" + settings.text(SlurmKeys.CORES));
    long megabytes = 0;
    if (settings.isSet(SlurmKeys.MEMORY)) {
      arguments.add("--mem=" + settings.text(SlurmKeys.MEMORY));
      megabytes = megabytes(settings.text(SlurmKeys.MEMORY));
    }
    if (settings.isSet(SlurmKeys.TIME)) {
      arguments.add("--time=" + minutes(settings.seconds(SlurmKeys.TIME)));
    }
    return new SlurmOptions(
        arguments,
        settings.integer(SlurmKeys.CORES),
        megabytes,
        settings.integer(SlurmKeys.RETRIES),
        settings.seconds(SlurmKeys.POLL));
  }

  /** A bare number is megabytes to Slurm. */
  private static long megabytes(String size) {
    int unit = "KMGT".indexOf(Character.toUpperCase(size.charAt(size.length() - 1)));
    return unit < 0
        ? Long.parseLong(size)
        : (long) (Long.parseLong(size.substring(0, size.length() - 1)) * Math.pow(1024, unit - 1));
  }

  /** A bare number is minutes to Slurm, and 0 would mean no limit. */
  static long minutes(double seconds) {
    return Math.max(1, (long) Math.ceil(seconds / 60));
  }

  SlurmOptions with(String... more) {
    return new SlurmOptions(
        Stream.concat(arguments.stream(), Stream.of(more)).toList(),
        cores,
        megabytes,
        retries,
        pollSeconds);
  }
}
