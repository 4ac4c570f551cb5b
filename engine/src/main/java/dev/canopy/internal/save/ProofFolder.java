package dev.canopy.internal.save;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutView;
import dev.canopy.internal.netlist.format.blif.BlifForm;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.run.Lineage;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The folder from which an outsider can check a result. Its format is described in the checker,
 * {@code check.py}.
 */
public final class ProofFolder {
  private static final String CHECKER = "check.py";
  private static final String OWN_NAMES = "\\d{3,}\\.(blif|certificate)|check\\.py";

  private final Path folder;
  private final Design design;
  private final BlifForm form;
  private final Map<String, String> files = new LinkedHashMap<>();
  private int count;

  private ProofFolder(Path folder, Design design) {
    this.folder = folder;
    this.design = design;
    form = new BlifForm(design.shell());
  }

  /** Makes the folder. An earlier proof in it will be replaced, so it may hold nothing else. */
  public static void prepare(Path folder, Stream<Path> others) {
    try (Stream<Path> present = Files.list(Files.createDirectories(folder))) {
      boolean isProof =
          Files.exists(folder.resolve(CHECKER)) && Files.exists(folder.resolve("001.blif"));
      if (present.anyMatch(file -> !isProof || !isOwn(file))
          || others.anyMatch(
              file ->
                  folder
                      .toAbsolutePath()
                      .normalize()
                      .equals(file.toAbsolutePath().normalize().getParent()))) {
        throw new BadInput(folder.toString(), 0, "a proof needs a folder to itself; name another");
      }
    } catch (IOException e) {
      throw new BadInput(folder.toString(), 0, "cannot make this folder: " + BadInput.reason(e));
    }
    AtomicFile.checkWritable(folder.resolve(CHECKER));
  }

  private static boolean isOwn(Path file) {
    return String.valueOf(file.getFileName()).matches(OWN_NAMES);
  }

  /** {@code start} is the design's own logic. */
  public static void write(
      Path folder, Design design, LutNetwork start, Lineage.Route path, LutNetwork result) {
    ProofFolder proof = new ProofFolder(folder, design);
    proof.add(start);
    path.step().ifPresent(proof::add);
    path.netlists().stream().filter(link -> !link.isSameAs(result)).forEach(proof::add);
    proof.add(result);
    try {
      proof.save();
    } catch (IOException e) {
      throw new UncheckedIOException(folder + ": cannot write the proof: " + BadInput.reason(e), e);
    }
  }

  private String name(String extension) {
    return String.format(Locale.ROOT, "%03d.%s", count, extension);
  }

  private void add(LutNetwork logic) {
    add(logic, logic.size(), logic.outputs());
  }

  private void add(LutView logic, int size, int[] outputs) {
    count++;
    files.put(name("blif"), form.text(logic, size, outputs));
  }

  private void add(Rebuilding step) {
    add(step.before());
    if (step.identities().isEmpty() && step.lemmas().isEmpty()) {
      return;
    }
    StringBuilder lines = new StringBuilder();
    for (Identity identity : step.identities()) {
      lines.append(word("given", identity.given())).append(word("made", identity.made()));
      identity
          .order()
          .intStream()
          .forEach(
              node ->
                  lines
                      .append(node > 0 ? "rewrite " : "never ")
                      .append(form.name(Math.abs(node)))
                      .append('\n'));
      // The constant is a variable to the checker.
      lines.append("rewrite ").append(form.name(0)).append("\nend\n");
    }
    for (Lemma lemma : step.lemmas()) {
      lines
          .append(word("cut", lemma.cut()))
          .append(word("assume", lemma.assumed()))
          .append(word("given", lemma.given()))
          .append(word("made", lemma.made()))
          .append("lemma\n");
    }
    files.put(name("certificate"), lines.toString());
    add(step.rewired(), step.before().size(), step.before().outputs());
  }

  private String word(String kind, IntList literals) {
    return literals
        .intStream()
        .mapToObj(
            literal -> (Lit.isComplemented(literal) ? " !" : " ") + form.name(Lit.node(literal)))
        .collect(Collectors.joining("", kind, "\n"));
  }

  private void save() throws IOException {
    Map<Path, AtomicFile.Content> contents = new LinkedHashMap<>();
    files.forEach(
        (name, text) ->
            contents.put(
                folder.resolve(name), out -> out.write(text.getBytes(design.shell().charset()))));
    contents.put(
        folder.resolve(CHECKER),
        out -> {
          try (InputStream in = ProofFolder.class.getResourceAsStream(CHECKER)) {
            Objects.requireNonNull(in).transferTo(out);
          }
        });
    replace(folder, contents);
  }

  /** Puts a proof into a folder, in the place of any that is there. */
  public static void copy(Path proof, Path folder) throws IOException {
    Map<Path, AtomicFile.Content> contents = new LinkedHashMap<>();
    try (Stream<Path> files = Files.list(proof)) {
      files.forEach(
          file -> contents.put(folder.resolve(file.getFileName()), out -> Files.copy(file, out)));
    }
    replace(Files.createDirectories(folder), contents);
  }

  private static void replace(Path folder, Map<Path, AtomicFile.Content> contents)
      throws IOException {
    AtomicFile.writeAll(contents);
    try (Stream<Path> present = Files.list(folder)) {
      for (Path old : present.filter(file -> isOwn(file) && !contents.containsKey(file)).toList()) {
        Files.delete(old);
      }
    }
  }
}
