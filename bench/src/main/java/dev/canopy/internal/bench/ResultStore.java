package dev.canopy.internal.bench;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Lease;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.save.ProofFolder;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A folder with one file for each finished trial and build. Processes on several machines may share
 * it.
 */
public final class ResultStore {
  private final Path folder;

  /** The newest good result of another build for each trial, if those are to be used. */
  private final Map<String, Path> borrowed = new HashMap<>();

  public ResultStore(Path folder) {
    this.folder = folder.toAbsolutePath();
    try {
      Files.createDirectories(this.folder.resolve("runs"));
    } catch (IOException e) {
      throw new BadInput(folder.toString(), 0, "cannot make this folder: " + BadInput.reason(e));
    }
    AtomicFile.checkWritable(this.folder.resolve("runs/probe"));
  }

  /** From now on a trial that this build has not run is answered by another build's result. */
  public void reuseOtherBuilds() throws IOException {
    try (Stream<Path> listed = Files.list(folder.resolve("runs"))) {
      for (Path file :
          listed.sorted(Comparator.comparingLong(any -> any.toFile().lastModified())).toList()) {
        String name = file.getFileName().toString();
        if (name.endsWith(".json") && !name.endsWith(suffix()) && read(file).isOk()) {
          borrowed.put(name.substring(0, name.indexOf('.')), file);
        }
      }
    }
  }

  public Path folder() {
    return folder;
  }

  /** Keeps a second suite or tuning run out of the folder until the lease is closed. */
  public Lease lock() throws IOException {
    return Lease.take(folder.resolve("lock"))
        .orElseThrow(() -> new BadInput(folder.toString(), 0, "another run is using this folder"));
  }

  private Path file(Trial trial) {
    return folder.resolve("runs").resolve(trial.id() + suffix());
  }

  private static String suffix() {
    return "." + Build.id() + ".json";
  }

  private static TrialResult read(Path file) {
    return TrialResult.read(Document.readJson(file));
  }

  private Optional<Path> stored(Trial trial) {
    return Files.exists(file(trial))
        ? Optional.of(file(trial))
        : Optional.ofNullable(borrowed.get(trial.id()));
  }

  private static Path beside(Path result, String extension) {
    return Path.of(result.toString().replaceFirst("json$", extension));
  }

  /** A good result counts as missing if its netlist or its proof is wanted and was not kept. */
  public Optional<TrialResult> find(Trial trial) {
    return stored(trial)
        .map(ResultStore::read)
        .filter(result -> !trial.keepsNetlist() || !result.isOk() || netlist(trial).isPresent())
        .filter(result -> !trial.keepsProof() || !result.isOk() || proof(trial).isPresent());
  }

  Optional<Path> netlist(Trial trial) {
    return stored(trial).map(result -> beside(result, "blif")).filter(Files::exists);
  }

  Optional<Path> proof(Trial trial) {
    return stored(trial).map(result -> beside(result, "proof")).filter(Files::exists);
  }

  /** As {@link #putNetlist}. */
  void putProof(Trial trial, Path proof) throws IOException {
    ProofFolder.copy(proof, beside(file(trial), "proof"));
  }

  /** To be called before {@link #put}, so that no reader finds a result without its netlist. */
  void putNetlist(Trial trial, Path netlist) throws IOException {
    AtomicFile.write(beside(file(trial), "blif"), out -> Files.copy(netlist, out));
  }

  public void put(Trial trial, TrialResult result) throws IOException {
    AtomicFile.write(file(trial), Json.write(result.fields()));
  }

  /**
   * As {@link #put}, but leaves a result that another machine has stored. The file server decides
   * whether a link can be made, whatever this machine remembers of the folder.
   */
  public void putIfAbsent(Trial trial, TrialResult result) throws IOException {
    Path draft = folder.resolve("runs").resolve("." + trial.id() + ".draft");
    AtomicFile.write(draft, Json.write(result.fields()));
    try {
      Files.createLink(file(trial), draft);
    } catch (FileSystemException | UnsupportedOperationException e) {
      if (!(e instanceof FileAlreadyExistsException) && !Files.exists(file(trial))) {
        put(trial, result);
      }
    } finally {
      Files.delete(draft);
    }
  }

  /** Opening a folder makes NFS ask the server again about files that were missing. */
  @SuppressWarnings("StreamResourceLeak")
  public void refresh() throws IOException {
    DirectoryStream<Path> opened = Files.newDirectoryStream(folder.resolve("runs"));
    opened.close();
  }

  void forget(Trial trial) throws IOException {
    Files.deleteIfExists(file(trial));
    Files.deleteIfExists(beside(file(trial), "blif"));
  }
}
