package dev.canopy.internal.logic.rows;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.logic.heaps.build.Style;
import dev.canopy.internal.logic.heaps.build.SumCircuit;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A chain of ripple subtractions, which is to become a tree.
 *
 * @param word the first of the {@code terms}, less all others
 * @param wanted the low bits that are read, besides the sign
 * @param levels gives that of each node of the terms
 */
record Subtractions(IntList word, List<IntList> terms, int wanted, IntUnaryOperator levels) {
  /**
   * Adds the tree's adders and its LUTs. Returns the claim about the first, and adds the lemma
   * about the second.
   */
  Identity replace(LooseNetwork logic, int k, List<Lemma> lemmas) {
    int[] nodes =
        LutNetworkBuilder.distinctNodes(terms.stream().flatMapToInt(IntList::intStream).toArray());
    IntUnaryOperator variable =
        literal ->
            Lit.of(Math.max(0, 1 + Arrays.binarySearch(nodes, Lit.node(literal)))) ^ (literal & 1);
    Polynomial sum = new Polynomial(word.size());
    IntStream.range(0, terms.size())
        .forEach(
            i ->
                sum.addWord(
                    IntArrayList.toList(terms.get(i).intStream().map(variable)), i == 0 ? 1 : -1));
    IntPredicate isRead = bit -> bit < wanted || bit == word.size() - 1;
    SumCircuit circuit =
        SumCircuit.all(
                sum,
                IntArrayList.toList(Arrays.stream(nodes).map(levels)),
                isRead,
                new Style(k, true, false, false, 0))
            .get(0);
    int[] operands = Arrays.stream(nodes).map(Lit::of).toArray();
    IntList added =
        IntList.of(Lit.map(logic.append(circuit.adders(), operands), circuit.adders().outputs()));
    LutNetwork tree = LutNetworkBuilder.cleaned(circuit.luts());
    int[] fast = Lit.map(logic.append(tree, operands), tree.outputs());
    int[] read = IntStream.range(0, word.size()).filter(isRead).toArray();
    lemmas.add(
        new Lemma(
            IntList.of(operands),
            IntList.of(),
            Words.of(read.length, i -> added.getInt(read[i])),
            Words.of(read.length, i -> fast[read[i]])));
    IntPredicate isTerm = node -> node == 0 || Arrays.binarySearch(nodes, node) >= 0;
    return new Identity(
        word,
        added,
        Words.reversed(
            IntArrayList.toList(
                Arrays.stream(logic.cone(Words.joined(word, added).intStream(), isTerm))
                    .filter(isTerm.negate()))));
  }
}
