package dev.canopy.internal.targets.ice40;

import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.LutLibrary;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** The speed grades of iCE40, with their times in picoseconds as Project IceStorm measured them. */
public enum Grade {
  HX("316 379 400 449", 259, 231, 126, 540, 21, 203, 2146, 274),
  LP("465 558 589 662", 382, 341, 186, 796, 31, 299, 3163, 403),
  UP("874 1205 1232 1285", 675, 609, 278, 1391, 0, 530, 1179, 517);

  public static final int K = 4;

  /** From the fastest pin, I3, to the slowest. */
  private final String pins;

  final int firstOperand;
  final int secondOperand;
  final int carry;
  final int flipFlopOut;
  final int dataSetup;
  final int resetSetup;
  final int memoryOut;
  final int memorySetup;

  Grade(
      String pins,
      int firstOperand,
      int secondOperand,
      int carry,
      int flipFlopOut,
      int dataSetup,
      int resetSetup,
      int memoryOut,
      int memorySetup) {
    this.pins = pins;
    this.firstOperand = firstOperand;
    this.secondOperand = secondOperand;
    this.carry = carry;
    this.flipFlopOut = flipFlopOut;
    this.dataSetup = dataSetup;
    this.resetSetup = resetSetup;
    this.memoryOut = memoryOut;
    this.memorySetup = memorySetup;
  }

  /** The delay through a LUT from the pin of this rank; the fastest has rank 0. */
  int pin(int rank) {
    return Integer.parseInt(Text.words(pins).get(rank));
  }

  /** A time of the grade HX, as it would be in this one. */
  int scaled(double time) {
    return (int) Math.round(time * pin(K - 1) / HX.pin(K - 1));
  }

  /** The grade whose LUTs a library of Yosys describes, with {@code wire} on each pin. */
  public static Optional<Grade> of(LibrarySpec spec, double wire) {
    LutLibrary luts = spec.library();
    return Arrays.stream(values())
        .filter(
            grade ->
                luts.k() == K
                    && IntStream.range(0, K)
                        .allMatch(
                            rank ->
                                luts.area(rank + 1) == 1
                                    && spec.time(luts.delay(K, rank)) == grade.pin(rank) + wire))
        .findFirst();
  }
}
