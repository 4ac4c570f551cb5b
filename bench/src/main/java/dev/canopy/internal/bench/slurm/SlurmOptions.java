package dev.canopy.internal.bench.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.bench.Setup;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayList;
import java.util.List;

/**
 * The {@code slurm} section of a suite or tuning file.
 *
 * @param arguments the resources of one task, as options of sbatch
 * @param retries how often a task that ends without a result is submitted again
 */
public record SlurmOptions(List<String> arguments, int retries, double pollSeconds) {
  public static SlurmOptions read(Setup setup) {
    Document section =
        setup.file().find("slurm").orElseGet(() -> Document.yaml(new Text("", "", UTF_8)));
    section.allow("partition", "account", "cores", "memory", "time", "retries", "poll");
    List<String> arguments = new ArrayList<>();
    section.find("partition").ifPresent(name -> arguments.add("--partition=" + name.text()));
    section.find("account").ifPresent(name -> arguments.add("--account=" + name.text()));
    int threads = setup.settings().isSet(Keys.THREADS) ? setup.settings().integer(Keys.THREADS) : 1;
    arguments.add(
        "--cpus-per-task="
            + section.find("cores").map(cores -> cores.integer(threads, 4096)).orElse(threads));
    section
        .find("memory")
        .ifPresent(
            size -> {
              if (!size.text().matches("(?i)\\d+[KMGT]?")) {
                throw size.fault("memory is a whole number with K, M, G or T, such as 4G");
              }
              arguments.add("--mem=" + size.text());
            });
    // A bare number is minutes to Slurm, and 0 would mean no limit.
    section
        .find("time")
        .ifPresent(
            limit ->
                arguments.add("--time=" + Math.max(1, (long) Math.ceil(limit.seconds() / 60))));
    return new SlurmOptions(
        arguments,
        section.find("retries").map(count -> count.integer(0, 100)).orElse(2),
        section.find("poll").map(Document::seconds).orElse(10.0));
  }
}
