package dev.canopy.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.io.Digest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** Facts about this build and the machine that it runs on. */
public final class Build {
  private Build() {}

  public static String version() {
    try (InputStream in = Build.class.getResourceAsStream("version.txt")) {
      return new String(requireNonNull(in, "the build lacks its version").readAllBytes(), UTF_8)
          .strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A digest of Canopy's own classes, which changes with any change to the code. */
  public static String id() {
    return Identity.ID;
  }

  /** Worked out when first asked for. */
  private static final class Identity {
    private static final String PACKAGE = "dev/canopy/";
    static final String ID = digest();

    private static String digest() {
      Map<String, Long> checksums = new TreeMap<>();
      try {
        for (URL root : Collections.list(Build.class.getClassLoader().getResources(PACKAGE))) {
          if (root.openConnection() instanceof JarURLConnection jar) {
            jar.getJarFile().stream()
                .forEach(entry -> checksums.put(entry.getName(), entry.getCrc()));
          } else if (root.getProtocol().equals("file")) {
            addFolder(Path.of(root.toURI()), checksums);
          }
        }
      } catch (IOException | URISyntaxException e) {
        throw new IllegalStateException("cannot read Canopy's own classes", e);
      }
      checksums.keySet().removeIf(name -> !name.startsWith(PACKAGE) || !name.endsWith(".class"));
      return new Digest().add(version()).add(checksums.toString()).hex().substring(0, 12);
    }

    private static void addFolder(Path folder, Map<String, Long> checksums) throws IOException {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          CRC32 crc = new CRC32();
          crc.update(Files.readAllBytes(file));
          checksums.put(
              PACKAGE + folder.relativize(file).toString().replace('\\', '/'), crc.getValue());
        }
      }
    }
  }

  /** The processor, the cores available, the system and the JVM, on one line. */
  public static String hardware() {
    return processor()
        + ", "
        + Runtime.getRuntime().availableProcessors()
        + " cores, "
        + System.getProperty("os.name")
        + ", Java "
        + System.getProperty("java.version");
  }

  private static String processor() {
    String fallback = System.getProperty("os.arch");
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines
          .filter(line -> line.startsWith("model name"))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst()
          .orElse(fallback);
    } catch (IOException | UncheckedIOException e) {
      return fallback;
    }
  }
}
