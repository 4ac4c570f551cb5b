package dev.canopy.internal.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.GeneralCodingRules;
import dev.canopy.internal.netlist.io.Text;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("dev.canopy");

  private static final String ENGINE =
      "engine config run save subject schedule kind cost device report";

  /** The packages of each module, from the bottom up. */
  private static final List<String> LAYERS =
      List.of(
          "netlist",
          "targets",
          "logic",
          "cover",
          "rollout",
          "search",
          "exact",
          "restructure",
          "blocks",
          "clusters",
          "memories",
          "optimize",
          "placement",
          "nextpnr",
          ENGINE,
          "close",
          "slurm",
          "bench",
          "cli");

  private static String[] packages(List<String> layers) {
    Stream<String> inner =
        layers.stream()
            .flatMap(layer -> Text.words(layer).stream())
            .map(name -> "dev.canopy.internal." + name + "..");
    return Stream.concat(inner, layers.contains(ENGINE) ? Stream.of("dev.canopy") : Stream.empty())
        .toArray(String[]::new);
  }

  @Test
  void aModuleDependsOnlyOnThoseBelowIt() {
    classes().should().resideInAnyPackage(packages(LAYERS)).check(MAIN);
    for (int top = 1; top < LAYERS.size(); top++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, top)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(top, LAYERS.size())))
          .check(MAIN);
    }
  }

  @Test
  void librariesNeverPrintOrExit() {
    JavaClasses libraries = MAIN.that(JavaClass.Predicates.resideOutsideOfPackage("..cli.."));
    GeneralCodingRules.NO_CLASSES_SHOULD_ACCESS_STANDARD_STREAMS.check(libraries);
    noClasses()
        .should()
        .callMethod(System.class, "exit", int.class)
        .orShould()
        .callMethod(Runtime.class, "halt", int.class)
        .check(libraries);
  }

  @Test
  void theSearchTouchesNoFilesAndTakesNoLocks() {
    noClasses()
        .that()
        .resideInAnyPackage("..search..", "..rollout..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio.file..")
        .orShould()
        .dependOnClassesThat()
        .haveSimpleNameEndingWith("Lock")
        .check(MAIN);
  }

  @Test
  void thePublicApiShowsNoInternalType() {
    List<JavaCodeUnit> exposed =
        MAIN.stream()
            .filter(type -> type.getPackageName().equals("dev.canopy"))
            .flatMap(type -> type.getCodeUnits().stream())
            .filter(unit -> unit.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();
    assertFalse(exposed.isEmpty());
    exposed.forEach(
        unit -> assertFalse(unit.getDescriptor().contains("internal"), unit.getFullName()));
  }
}
