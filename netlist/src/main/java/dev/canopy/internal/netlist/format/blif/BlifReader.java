package dev.canopy.internal.netlist.format.blif;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellFamily;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.format.NetBuilder;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Reads BLIF and flattens its hierarchy. Black boxes and cells with no model stay as cells. */
public final class BlifReader {
  private static final Map<String, Integer> CONSTANTS =
      Map.of(
          "$false", Lit.FALSE, "$true", Lit.TRUE, "$undef", Lit.FALSE, Cell.UNCONNECTED, Lit.FALSE);

  /** One use of a model: the prefix of its inner names, and the flat net of each name so far. */
  private record Scope(Model model, String prefix, Map<String, String> nets) {}

  private final Text text;
  private final Map<String, Model> models;
  private final NetBuilder builder;
  private final Names names = new Names();
  private final Deque<Scope> waiting = new ArrayDeque<>();

  /** What is known of each model that stays a cell. */
  private final Map<String, Optional<CellFamily>> families = new HashMap<>();

  private int instances;

  private BlifReader(Text text, Map<String, Model> models, NetBuilder builder) {
    this.text = text;
    this.models = models;
    this.builder = builder;
  }

  public static boolean isKeyword(String word) {
    return BlifParser.KEYWORDS.contains(word.toLowerCase(Locale.ROOT));
  }

  public static Design read(Text text, String defaultName, ReadOptions options) {
    NetBuilder builder = new NetBuilder(text, options, CONSTANTS);
    BlifParser parser = new BlifParser(text, Names.word(defaultName), builder);
    Map<String, Model> models = parser.parse();
    Model top = Hierarchy.top(text, models);
    BlifReader reader = new BlifReader(text, models, builder);
    reader.flatten(top);
    // VPR refuses a black box that its architecture lacks, even if nothing uses it.
    List<Cell.BlackBox> boxes =
        models.values().stream()
            .filter(model -> reader.families.containsKey(model.name))
            .map(
                model ->
                    new Cell.BlackBox(
                        model.name, Model.names(model.inputs), Model.names(model.outputs)))
            .toList();
    return builder.build(top.name, boxes, parser.lastLine());
  }

  /** The top model goes first, so that its names are taken before any is made up. */
  private void flatten(Model top) {
    Scope outermost = new Scope(top, "", Map.of());
    top.inputs.forEach(port -> builder.input(net(outermost, port.name()), port.line()));
    top.outputs.forEach(port -> builder.output(net(outermost, port.name()), port.line()));
    // Yosys, whose files define $undef, lists a port on both sides only if it is an inout.
    boolean fromYosys = !isImplicit(top, "$undef");
    top.inputs.stream()
        .filter(port -> top.outputNames().contains(port.name()))
        .forEach(port -> builder.twoWayPort(port.name(), fromYosys, port.line()));
    top.clocks.forEach(port -> names.take(port.name()));
    waiting.add(outermost);
    while (!waiting.isEmpty()) {
      expand(waiting.remove());
    }
    for (Model.Port clock : top.clocks) {
      if (builder.isUsedButUndriven(clock.name())) {
        builder.input(clock.name(), clock.line());
        builder.warn(
            clock.line(), "the clock " + BadInput.quote(clock.name()) + " becomes an input port");
      }
    }
  }

  private void expand(Scope scope) {
    for (Model.Logic logic : scope.model().logic) {
      List<String> inputs = logic.inputs().stream().map(name -> net(scope, name)).toList();
      builder.gate(net(scope, logic.output()), inputs, logic.gate(), logic.line());
    }
    for (Model.State state : scope.model().latches) {
      Latch latch = state.latch();
      Latch.Trigger trigger = latch.trigger();
      if (trigger != null && latch.clock().isPresent()) {
        trigger = new Latch.Trigger(trigger.type(), net(scope, trigger.clock()));
      }
      builder.latch(
          new Latch(
              net(scope, latch.input()),
              net(scope, latch.output()),
              trigger,
              latch.initial(),
              scoped(scope, latch.annotations())),
          state.line());
    }
    for (Model.Initial initial : scope.model().initials) {
      builder.initialValue(net(scope, initial.net()), initial.value(), initial.line());
    }
    scope
        .model()
        .instances
        .forEach(instance -> instantiate(scope, instance.cell(), instance.line()));
  }

  private void instantiate(Scope scope, Cell cell, int line) {
    Model model = models.get(cell.model());
    Optional<CellFamily> family =
        model == null || model.isBlackBox()
            ? families.computeIfAbsent(cell.model(), CellFamily::of)
            : Optional.empty();
    List<Cell.Pin> pins = new ArrayList<>();
    for (Cell.Pin pin : cell.pins()) {
      if (model != null && !model.portNames().contains(pin.port())) {
        throw text.fault(
            line,
            "model "
                + BadInput.quote(model.name)
                + " has no port "
                + BadInput.quote(pin.port())
                + BadInput.suggest(pin.port(), model.portNames()));
      }
      Cell.Direction direction =
          model != null
              ? model.direction(pin.port())
              : family.flatMap(known -> known.direction(pin.port())).orElse(Cell.Direction.EITHER);
      pins.add(new Cell.Pin(pin.port(), net(scope, pin.net()), direction));
    }
    if (model == null || model.isBlackBox()) {
      Cell flat = new Cell(cell.keyword(), cell.model(), pins, scoped(scope, cell.annotations()));
      builder.cell(flat, model != null, line);
      return;
    }
    Map<String, String> bound = new HashMap<>();
    for (Cell.Pin pin : pins) {
      if (!pin.net().equals(Cell.UNCONNECTED) || !model.outputNames().contains(pin.port())) {
        bound.put(pin.port(), pin.net());
      }
    }
    waiting.add(new Scope(model, model.name + "_" + ++instances + "/", bound));
  }

  private String net(Scope scope, String name) {
    if (scope.prefix().isEmpty() || name.equals(Cell.UNCONNECTED)) {
      if (models.size() > 1) {
        names.take(name);
      }
      return name;
    }
    return scope
        .nets()
        .computeIfAbsent(
            name,
            inner ->
                isImplicit(scope.model(), inner) ? inner : names.fresh(scope.prefix() + inner));
  }

  private static boolean isImplicit(Model model, String name) {
    return CONSTANTS.containsKey(name)
        && model.logic.stream().noneMatch(logic -> logic.output().equals(name));
  }

  /** Instance names must stay unique when a model is used twice. */
  private static List<Annotation> scoped(Scope scope, List<Annotation> annotations) {
    return annotations.stream()
        .map(
            a ->
                a.keyword().equals(".cname")
                    ? new Annotation(a.keyword(), scope.prefix() + a.name(), a.value())
                    : a)
        .toList();
  }
}
