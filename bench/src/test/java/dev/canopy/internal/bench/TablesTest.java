package dev.canopy.internal.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import java.util.List;
import org.junit.jupiter.api.Test;

class TablesTest {
  @Test
  void csvKeepsTextAsText() {
    assertEquals(
        "'=1+1,\"a,\"\"b\"\"\",-5,'-x\r\n",
        Tables.csv(List.of(List.of("=1+1", "a,\"b\"", "-5", "-x"))));
  }

  @Test
  void theIntervalIsStudents() {
    Sample sample = Sample.of(new double[] {1, 2, 3, 4, 5});
    assertEquals(3, sample.mean(), 1e-9);
    assertEquals(1.963, sample.margin(), 1e-3);
    assertFalse(Sample.of(new double[] {-100}).isSurelyNegative());
  }

  /** Never regenerate this sample: every later release must open it as it is. */
  @Test
  void aResultOfFormatOneOpens() {
    TrialResult result =
        TrialResult.read(
            Document.readJson(
                Environment.root().resolve("bench/src/test/resources/format-1/result.json")));
    assertTrue(result.isOk() && result.proved());
    assertEquals(result.luts(), result.curve().get(result.curve().size() - 1).luts());
  }
}
