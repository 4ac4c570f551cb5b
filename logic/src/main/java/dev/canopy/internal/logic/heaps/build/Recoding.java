package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.netlist.Lit;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** The ways to take one word of a product several bits at a time. Each digit gives one row. */
enum Recoding {
  /** The digits -2 to 1, so that a bit of a row has four inputs. A carry runs along the digits. */
  SHORT_DIGITS(4, 24) {
    @Override
    void addRows(Product product, Rows rows) {
      Product.Word digits = product.digits();
      DigitRows made = new DigitRows(rows, product, product.rows(), 1);
      int top = (digits.size() - (digits.signed() ? 1 : 0)) / 2 * 2;
      List<Bit> raised =
          rows.circuits.style.isTimed()
              ? raisedAtOnce(digits, top, rows.circuits)
              : raisedInTurn(digits, top, rows.circuits);
      for (int place = 0; place < top; place += 2) {
        made.add(place, raised.subList(place, place + 2), minterm -> minterm - 2, Bit.ZERO);
      }
      made.addBooth(top, raised.get(top), bit(digits, top), bit(digits, top + 1));
      made.account(digits);
    }
  },

  /** Booth's digits -2 to 2, each of three bits. */
  BOOTH(5, 24) {
    @Override
    void addRows(Product product, Rows rows) {
      Product.Word digits = product.digits();
      DigitRows made = new DigitRows(rows, product, product.rows(), 1);
      for (int place = 0; place < digits.size() + (digits.signed() ? 0 : 1); place += 2) {
        made.addBooth(place, bit(digits, place - 1), bit(digits, place), bit(digits, place + 1));
      }
      made.account(digits);
    }
  },

  /**
   * The odd digits -7 to 7. Each bit counts as plus or minus a half, so three bits are one such
   * digit. A LUT picks one of four multiples, and the adder's own LUT negates it: two LUTs for
   * three products.
   */
  ODD_DIGITS(6, 400) {
    @Override
    void addRows(Product product, Rows rows) {
      Product.Word word = product.digits().biased();
      DigitRows made = new DigitRows(rows, product, product.rows().biased(), 7);
      // The word is its lowest bit less 1, and 2 b - 1 in the column below each other bit b. Unless
      // it is signed, a 1 stands above those.
      List<Bit> bits =
          new ArrayList<>(
              word.literals().intStream().skip(1).mapToObj(TwoCircuits::input).toList());
      bits.addAll(product.digits().signed() || bits.size() % 3 == 0 ? List.of() : List.of(Bit.ONE));
      for (int place = 0; place < bits.size(); place += 3) {
        List<Bit> own = bits.subList(place, Math.min(bits.size(), place + 3));
        Bit top = own.get(own.size() - 1);
        List<Bit> size =
            own.subList(0, own.size() - 1).stream()
                .map(
                    bit ->
                        rows.circuits.solid(
                            rows.circuits.function(minterm -> minterm % 3 == 0, bit, top)))
                .toList();
        made.add(place, size, minterm -> 2 * minterm + 1, top.not());
      }
      for (int place = 0; place < bits.size(); place++) {
        made.account(bits.get(place).adders(), BigInteger.TWO.shiftLeft(place));
        made.account(Lit.TRUE, BigInteger.ONE.shiftLeft(place).negate());
      }
    }
  };

  /** The narrowest LUT that it suits. */
  final int leastK;

  /** A product of fewer terms does not repay the selectors and the multiples. */
  final int leastTerms;

  Recoding(int leastK, int leastTerms) {
    this.leastK = leastK;
    this.leastTerms = leastTerms;
  }

  /** Takes from the sum what the rows add up to, which must include nearly all of the product. */
  abstract void addRows(Product product, Rows rows);

  /** Beyond its ends too. */
  static Bit bit(Product.Word word, int place) {
    return place < 0 || (place >= word.size() && !word.signed())
        ? Bit.ZERO
        : TwoCircuits.input(word.literals().getInt(Math.min(place, word.size() - 1)));
  }

  /**
   * The low bits of a word with 2 added to each pair of them, and the carry. A pair less 2 is then
   * a digit.
   */
  private static List<Bit> raisedAtOnce(Product.Word word, int bits, TwoCircuits circuits) {
    BitHeap heap = new BitHeap(bits + 1);
    for (int place = 0; place < bits; place++) {
      heap.add(place, bit(word, place));
      heap.add(place, Bit.ZERO.notIf(place % 2 == 1));
    }
    return circuits.sum(heap).stream().map(circuits::solid).toList();
  }

  /** The same in three LUTs for each pair. */
  private static List<Bit> raisedInTurn(Product.Word word, int bits, TwoCircuits circuits) {
    List<Bit> raised = new ArrayList<>();
    Bit carry = Bit.ZERO;
    for (int place = 0; place < bits; place += 2) {
      List<Bit> value =
          circuits.count(List.of(bit(word, place), carry), List.of(bit(word, place + 1)));
      raised.addAll(List.of(value.get(0), value.get(1).not()));
      carry =
          circuits.solid(
              circuits.function(
                  minterm -> minterm > 2, carry, bit(word, place), bit(word, place + 1)));
    }
    raised.add(carry);
    return raised;
  }
}
