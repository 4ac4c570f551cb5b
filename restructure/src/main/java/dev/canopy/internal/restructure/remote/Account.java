package dev.canopy.internal.restructure.remote;

import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a run's workers have brought and cost. Any thread may call any method. */
public final class Account {
  /**
   * One worker's part.
   *
   * @param gain in LUTs, or in a library's area
   * @param seconds those that it spent on tactics
   * @param lost jobs that it never answered
   * @param refused answers that were damaged, stale or wrong
   */
  public record Worker(
      String name, double gain, long answers, double seconds, long lost, long refused) {
    private Worker plus(Worker more) {
      return new Worker(
          name,
          gain + more.gain,
          answers + more.answers,
          seconds + more.seconds,
          lost + more.lost,
          refused + more.refused);
    }
  }

  /**
   * The account at one moment.
   *
   * @param allGain what the driver's own jobs and threads saved, and the workers
   * @param driverSeconds the processor time that the driver spent on the workers' regions
   * @param serialSeconds the part of it that only one thread at a time can spend
   * @param listeningSeconds the processor time, besides, of the thread that waits for the workers
   */
  public record Statement(
      int tasks,
      int up,
      List<Worker> workers,
      double allGain,
      long regions,
      double driverSeconds,
      double serialSeconds,
      double listeningSeconds) {
    public double gain() {
      return workers.stream().mapToDouble(Worker::gain).sum();
    }

    public double share() {
      return gain() > 0 ? gain() / Math.max(gain(), allGain) : 0;
    }

    public double workerSeconds() {
      return workers.stream().mapToDouble(Worker::seconds).sum();
    }
  }

  private final int tasks;
  private final Map<String, Worker> workers = new LinkedHashMap<>();
  private int up;
  private double allGain;
  private long regions;
  private double driverSeconds;
  private double serialSeconds;
  private double listeningSeconds;

  public Account(int tasks) {
    this.tasks = tasks;
  }

  /** The processor time of the calling thread so far. */
  public static double threadSeconds() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
  }

  private void add(Worker part) {
    workers.merge(part.name(), part, Worker::plus);
  }

  public synchronized void came(String worker) {
    add(new Worker(worker, 0, 0, 0, 0, 0));
    up++;
  }

  public synchronized void left() {
    up--;
  }

  public synchronized void answered(String worker, double seconds) {
    add(new Worker(worker, 0, 1, seconds, 0, 0));
  }

  public synchronized void lost(String worker) {
    add(new Worker(worker, 0, 0, 0, 1, 0));
  }

  public synchronized void refused(String worker) {
    add(new Worker(worker, 0, 0, 0, 0, 1));
  }

  public synchronized void returned(String worker, double gain) {
    add(new Worker(worker, gain, 0, 0, 0, 0));
    regions++;
  }

  /** Books a gain of the run, whoever made it. */
  public synchronized void gained(double gain) {
    allGain += gain;
  }

  public synchronized void spent(double seconds, double serial) {
    driverSeconds += seconds;
    serialSeconds += serial;
  }

  public synchronized void listened(double seconds) {
    listeningSeconds += seconds;
  }

  public synchronized Statement statement() {
    return new Statement(
        tasks,
        up,
        List.copyOf(workers.values()),
        allGain,
        regions,
        driverSeconds,
        serialSeconds,
        listeningSeconds);
  }
}
