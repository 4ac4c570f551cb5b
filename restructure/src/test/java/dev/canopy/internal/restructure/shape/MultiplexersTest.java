package dev.canopy.internal.restructure.shape;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.LutLibrary;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MultiplexersTest {
  @ParameterizedTest
  @CsvSource({
    "ca,4,true",
    "d8,4,true",
    "c5,5,true",
    "ca,6,false",
    "e8,4,false",
    "96,4,false",
    "80,4,false"
  })
  void onlyMultiplexersInSmallLutsCanFold(String table, int k, boolean expected) {
    LutNetworkBuilder builder = new LutNetworkBuilder(3);
    int bits = Integer.parseInt(table, 16);
    int lut =
        builder.add(
            new int[] {Lit.of(1), Lit.of(2), Lit.of(3)},
            Truth.of(3, row -> ((bits >> row) & 1) == 1));
    assertEquals(
        expected, Multiplexers.areFoldableIn(builder.build(new int[] {lut}), LutLibrary.plain(k)));
  }
}
