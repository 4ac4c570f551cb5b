package dev.canopy.internal.netlist.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadersTest {
  private static final String BLIF =
      ".model m\n.inputs a é\n.outputs y\n.names a é y\n10 1\n.end\n";
  private static final String BENCH = "INPUT(a)\nINPUT(é)\nOUTPUT(y)\nn = NOT(é)\ny = AND(a, n)\n";
  private static final String AIGER = "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 a\ni1 é\no0 y\n";

  private static Design read(byte[] bytes) {
    return DesignReader.read(
        "WRONG.TXT",
        InputBytes.read("WRONG.TXT", new ByteArrayInputStream(bytes)),
        ReadOptions.STRICT);
  }

  private static String refusal(String text) {
    return assertThrows(BadInput.class, () -> Circuits.parse(text)).getMessage();
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {BLIF, BENCH, AIGER})
  void readsFilesHoweverTheyWereSaved(String text) throws IOException {
    List<byte[]> forms = new ArrayList<>();
    for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
      forms.add(text.getBytes(Charset.forName(charset)));
      forms.add(("\uFEFF" + text).getBytes(Charset.forName(charset)));
    }
    for (String form :
        List.of(
            text.replace("\n", "\r\n"),
            text.replace('\n', '\r'),
            text.replace(' ', '\t'),
            "\n\n" + text.strip())) {
      forms.add(form.getBytes(UTF_8));
    }
    forms.add(text.getBytes(ISO_8859_1));
    forms.add(gzip(text.getBytes(UTF_8)));
    for (byte[] form : forms) {
      Design design = read(form);
      assertEquals(List.of("a", "é"), design.shell().inputs());
      assertArrayEquals(Truth.of(2, m -> m == 1), Circuits.tables(design.logic())[0]);
    }
  }

  @Test
  void readsBinaryAigerWithResetsAndExtraSections() {
    Design design =
        read(
            "aig 4 1 2 0 1 1 1 1 1\n8 1\n2 6\n8\n3\n1\n4\n6\n\004\002l0 state\nb0 boom\n"
                .getBytes(ISO_8859_1));
    assertEquals(List.of("boom", "constraint0", "justice0_0", "fair0"), design.shell().outputs());
    assertEquals(
        List.of(1, Latch.DONT_CARE),
        design.shell().latches().stream().map(Latch::initial).toList());
    assertArrayEquals(Truth.of(3, m -> (m & 3) == 3), Circuits.tables(design.logic())[0]);
    assertTrue(design.warnings().get(0).contains("4 bad-state"));
  }

  @Test
  void aigerSymbolsBecomeDistinctWords() {
    Design design = Circuits.parse("aag 2 2 0 2 0\n2\n4\n2\n5\ni0 a b\ni1 po1\no0 a b\n");
    assertEquals(List.of("a_b", "po1"), design.shell().inputs());
    assertEquals(List.of("a_b_1", "po1_"), design.shell().outputs());
  }

  @Test
  void benchMuxAndLutFollowAbc() {
    long[][] tables =
        Circuits.tables(
            Circuits.parse(
                    "INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = MUX(s,a,b)\nz = LUT 0x2 ( a, b )\n")
                .logic());
    assertArrayEquals(Truth.of(3, m -> ((m & 1) != 0 ? m & 2 : m & 4) != 0), tables[0]);
    assertArrayEquals(Truth.of(3, m -> (m & 6) == 2), tables[1]);
  }

  @Test
  void readsTheSisDialect() {
    Design design =
        Circuits.parse(
            ".inputs a b\n.outputs y k\n.clock c\n.wire_load_slope 0.2\n.latch y q re c\n.names a b y\n12 1\n.names k\n-\n.exdc\n.names a y\n1 1\n");
    assertEquals(List.of("a", "b", "c"), design.shell().inputs());
    assertArrayEquals(Truth.variable(0, 4), Circuits.tables(design.logic())[0]);
    assertEquals(Lit.FALSE, design.logic().output(1));
    assertEquals(3, design.warnings().size());
  }

  @Test
  void flattensLatchesAndCellsOfAModelThatComesFirst() {
    Design design =
        Circuits.parse(
            """
            .model stage
            .inputs d c
            .outputs q
            .subckt box i=d o=t
            .cname u
            .latch t q re c 1
            .end
            .model top
            .inputs d clk stage_1/t
            .outputs q
            .subckt stage d=d c=clk q=m
            .subckt stage d=m c=clk q=q
            .end
            .model box
            .inputs i
            .outputs o
            .blackbox
            """);
    assertEquals(
        List.of("stage_1/t_1", "stage_2/t"),
        design.shell().latches().stream().map(Latch::input).toList());
    assertEquals(
        List.of("stage_1/u", "stage_2/u"),
        design.shell().cells().stream().map(cell -> cell.annotations().get(0).name()).toList());
    assertEquals("box", design.shell().blackBoxes().get(0).name());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "module m(input a);|test:1: this is Verilog|yosys -p",
        "(edif design|test:1: this is EDIF|yosys -p",
        ".model m~.input a|test:2: unknown statement|'.inputs'?",
        ".i 3~.o 1|test:1: this is a PLA|read_pla",
        ".outputs y~.latch y y up c|test:2: the latch type|re, fe",
        "INPUT(a)~OUTPUT(y)~y = NOT(a, a)|test:3: NOT takes 1|not 2",
        "aag 2 0 0 1 2~2~2 4 4~4 2 2|test:4: combinational loop|literal 2",
        "aig 40000000 40000000 0 1 0~2|test:1: the header declares|inputs",
        "hello|test:1: this is not AIGER, BLIF, BENCH or Yosys JSON|hello",
        "# nothing|test:1: the file is empty|empty"
      })
  void namesTheCauseOfANearMiss(String text, String start, String detail) {
    String message = refusal(text.replace('~', '\n'));
    assertTrue(
        message.startsWith(start) && message.contains(detail.replace("?", "").replace("'", "")),
        message);
  }

  private static String nested(int levels, int copies) {
    StringBuilder text = new StringBuilder();
    for (int level = 0; level < levels; level++) {
      text.append(
          ".model m" + level + "\n.inputs a\n.outputs y\n.subckt m" + (level + 1) + " a=a y=y\n");
      text.append((".subckt m" + (level + 1) + " a=a\n").repeat(copies - 1));
    }
    return text + ".model m" + levels + "\n.inputs a\n.outputs y\n.names a y\n0 1\n";
  }

  @Test
  void keepsToItsLimitsOnHierarchy() {
    assertEquals(Lit.of(1, true), Circuits.parse(nested(999, 1)).logic().output(0));
    assertTrue(refusal(nested(1000, 1)).contains("nested deeper"));
    assertTrue(refusal(nested(60, 2)).contains("flattens to more than"));
  }

  @Test
  void tiesUndrivenNetsOnRequest() {
    Design design =
        DesignReader.read(
            "t", ".outputs y\n.names x y\n0 1\n".getBytes(UTF_8), new ReadOptions(true));
    assertEquals(Lit.TRUE, design.logic().output(0));
    assertTrue(design.warnings().get(0).contains("'x'"));
  }
}
