package dev.canopy.internal.blocks;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.targets.Block;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntListIterator;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Puts members into few blocks: by a maximum matching where a block holds two, else greedily. */
final class Grouping {
  /** Of so many members, every pair is tried. */
  private static final int FEW = 300;

  /** The users of one net that are tried beside each. */
  private static final int MOST_NEIGHBOURS = 48;

  /** Members with nothing in common: those of each size for a pair, and those to fill a block. */
  private static final int STRANGERS_OF_SIZE = 8;

  private static final int MOST_FILLERS = 400;

  /** What an input or a term in common counts for, against one that only fills the block. */
  private static final int SHARING_WEIGHT = 4;

  private final List<Member> members;
  private final Capacity capacity;

  /** For each node, the members that read or drive it. */
  private final IntArrayList[] users;

  private Grouping(Block block, List<Member> members, int nodes) {
    this.members = members;
    capacity = new Capacity(block, members, nodes);
    users = new IntArrayList[nodes];
    Arrays.setAll(users, node -> new IntArrayList(0));
    for (int i = 0; i < members.size(); i++) {
      for (int node : members.get(i).reads) {
        users[node].add(i);
      }
      for (int node : members.get(i).states) {
        users[node].add(i);
      }
    }
  }

  static List<List<Member>> of(Block block, List<Member> members, int nodes) {
    int shared =
        IntStream.range(0, block.modes().size())
            .map(mode -> block.modes().get(mode).functions() > 1 ? 1 << mode : 0)
            .sum();
    Map<Boolean, List<Member>> sociable =
        members.stream().collect(Collectors.partitioningBy(member -> (member.modes & shared) != 0));
    List<Member> heaviestFirst = new ArrayList<>(requireNonNull(sociable.get(true)));
    heaviestFirst.sort(Comparator.comparingInt(member -> -weight(member)));
    Grouping grouping = new Grouping(block, heaviestFirst, nodes);
    List<List<Member>> groups = block.mostFunctions() == 2 ? grouping.pairs() : grouping.bins();
    requireNonNull(sociable.get(false)).forEach(member -> groups.add(List.of(member)));
    return groups;
  }

  private static int weight(Member member) {
    return member.reads.length + member.terms.length;
  }

  /** Names members that have a net in common with one; some more than once. */
  private void forEachNeighbour(int member, IntConsumer visit) {
    for (int node : members.get(member).reads) {
      IntArrayList others = users[node];
      int place = Math.abs(Arrays.binarySearch(others.elements(), 0, others.size(), member));
      int first =
          Math.max(0, Math.min(place - MOST_NEIGHBOURS / 2, others.size() - MOST_NEIGHBOURS));
      for (int i = first; i < Math.min(others.size(), first + MOST_NEIGHBOURS); i++) {
        visit.accept(others.getInt(i));
      }
    }
  }

  private List<List<Member>> pairs() {
    int[] mates = Blossoms.maximumMatching(edges());
    List<List<Member>> groups = new ArrayList<>();
    for (int i = 0; i < mates.length; i++) {
      if (mates[i] == Blossoms.SINGLE) {
        groups.add(List.of(members.get(i)));
      } else if (mates[i] > i) {
        groups.add(List.of(members.get(i), members.get(mates[i])));
      }
    }
    return groups;
  }

  /** Where small members could pair in a great many ways, a sample of those stands for all. */
  private IntList[] edges() {
    IntList[] edges = new IntList[members.size()];
    Arrays.setAll(edges, member -> new IntArrayList(0));
    int[] triedBy = new int[edges.length];
    Map<Integer, List<Integer>> bySize =
        IntStream.range(0, edges.length)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    i -> weight(members.get(i)), TreeMap::new, Collectors.toList()));
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < edges.length; i++) {
      int own = i;
      triedBy[own] = own + 1;
      edges[own].forEach(other -> triedBy[other] = own + 1);
      IntConsumer link =
          other -> {
            if (triedBy[other] <= own
                && capacity.holds(List.of(members.get(own), members.get(other)))) {
              edges[own].add(other);
              edges[other].add(own);
            }
            triedBy[other] = own + 1;
          };
      forEachNeighbour(own, link);
      IntStream.range(own, edges.length <= FEW ? edges.length : own).forEach(link);
      for (List<Integer> strangers : bySize.values()) {
        for (int tries = 0; tries < STRANGERS_OF_SIZE; tries++) {
          link.accept(strangers.get(random.nextInt(strangers.size())));
        }
      }
    }
    return edges;
  }

  /** Each block starts with the heaviest member that is left, and takes those that suit it best. */
  private List<List<Member>> bins() {
    IntLinkedOpenHashSet left =
        new IntLinkedOpenHashSet(IntStream.range(0, members.size()).toArray());
    List<List<Member>> groups = new ArrayList<>();
    while (!left.isEmpty()) {
      List<Member> group = new ArrayList<>();
      IntLinkedOpenHashSet candidates = new IntLinkedOpenHashSet();
      IntListIterator lightest = left.iterator(left.lastInt());
      while (lightest.hasPrevious() && candidates.size() < MOST_FILLERS) {
        candidates.add(lightest.previousInt());
      }
      for (int next = left.firstInt(); next >= 0; next = best(group, candidates, left)) {
        left.remove(next);
        group.add(members.get(next));
        forEachNeighbour(next, candidates::add);
      }
      groups.add(group);
    }
    return groups;
  }

  private int best(List<Member> group, IntSet candidates, IntSet left) {
    int load = capacity.holds(group) ? capacity.load() : 0;
    int best = -1;
    int highest = Integer.MIN_VALUE;
    for (int candidate : candidates) {
      if (left.contains(candidate)) {
        Member member = members.get(candidate);
        group.add(member);
        if (capacity.holds(group)) {
          int score = weight(member) + SHARING_WEIGHT * (load + weight(member) - capacity.load());
          best = score > highest ? candidate : best;
          highest = Math.max(score, highest);
        }
        group.remove(group.size() - 1);
      }
    }
    return best;
  }
}
