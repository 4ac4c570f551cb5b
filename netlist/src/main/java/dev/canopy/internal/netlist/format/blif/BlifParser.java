package dev.canopy.internal.netlist.format.blif;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.format.NetBuilder;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses BLIF statements into models. */
final class BlifParser {
  static final Set<String> KEYWORDS =
      Set.of(
          ".model",
          ".inputs",
          ".outputs",
          ".clock",
          ".names",
          ".latch",
          ".subckt",
          ".gate",
          ".gateinit",
          ".conn",
          ".barbuf",
          ".blackbox",
          ".cname",
          ".attr",
          ".param",
          ".exdc",
          ".end");
  private static final Pattern TIMING =
      Pattern.compile(
          "\\.(default_\\w+|input_(arrival|drive|required)|output_(required|load|arrival)|max_input_load|wire(_load_slope)?|area|delay|cycle|clock_event|and_gate_delay)");
  private static final Set<String> LATCH_TYPES = Set.of("re", "fe", "ah", "al", "as");

  private final Text text;
  private final String defaultName;
  private final NetBuilder nets;
  private final BlifLexer lexer;
  private final Map<String, Model> models = new LinkedHashMap<>();
  private final Set<String> warned = new HashSet<>();
  private @Nullable Model open;
  private @Nullable SumOfProducts cover;
  private @Nullable List<Annotation> annotations;
  private boolean inDontCares;

  BlifParser(Text text, String defaultName, NetBuilder nets) {
    this.text = text;
    this.defaultName = defaultName;
    this.nets = nets;
    lexer = new BlifLexer(text);
  }

  static boolean isAnnotation(String keyword) {
    return keyword.equals(".attr") || keyword.equals(".param") || keyword.equals(".cname");
  }

  int lastLine() {
    return lexer.line();
  }

  Map<String, Model> parse() {
    for (List<String> words = lexer.next(); !words.isEmpty(); words = lexer.next()) {
      String first = words.get(0);
      if (inDontCares && !first.equalsIgnoreCase(".end") && !first.equalsIgnoreCase(".model")) {
        continue;
      }
      if (first.startsWith(".")) {
        statement(first.toLowerCase(Locale.ROOT), words.subList(1, words.size()));
      } else if (KEYWORDS.contains("." + first.toLowerCase(Locale.ROOT))) {
        throw fault(BadInput.quote(first) + " is not a statement; did you mean '." + first + "'?");
      } else if (cover != null) {
        cover.addRow(words, text, lexer.line());
      } else {
        throw fault(BadInput.quote(first) + " is not a statement, and no .names comes before it");
      }
    }
    return models;
  }

  private void statement(String keyword, List<String> words) {
    cover = null;
    if (isAnnotation(keyword)) {
      annotate(keyword, words);
      return;
    }
    if (keyword.equals(".gateinit")) {
      words.forEach(this::initialValue);
      return;
    }
    annotations = null;
    inDontCares = false;
    switch (keyword) {
      case ".model" -> begin(words.isEmpty() ? defaultName : String.join("_", words));
      case ".end" -> open = null;
      case ".inputs" -> addPorts(model().inputs, words);
      case ".outputs" -> addPorts(model().outputs, words);
      case ".clock" -> addPorts(model().clocks, words);
      case ".blackbox" -> model().declaredBlackBox = true;
      case ".names" -> names(words);
      case ".latch" -> latch(words);
      case ".subckt", ".gate" -> instance(keyword, words);
      case ".conn", ".barbuf" -> {
        if (words.size() != 2) {
          throw fault(keyword + " takes two nets: the driver and the driven");
        }
        model()
            .logic
            .add(
                new Model.Logic(
                    words.get(1), List.of(words.get(0)), NetBuilder.BUFFER, lexer.line()));
      }
      case ".exdc" -> {
        warnOnce("the .exdc don't-care network is not used; the result equals the main network");
        inDontCares = true;
      }
      case ".search" -> throw fault(".search is not supported; join the files into one");
      case ".mlatch" ->
          throw fault(".mlatch is not supported; write the latch as .latch or .subckt");
      case ".start_kiss" ->
          throw fault(
              "state tables are not supported; encode the machine as logic and latches first");
      case ".i", ".o" ->
          throw fault(
              "this is a PLA file; convert it with: abc -c 'read_pla FILE; write_blif design.blif'");
      default -> {
        if (!TIMING.matcher(keyword).matches()) {
          throw fault(
              "unknown statement " + BadInput.quote(keyword) + BadInput.suggest(keyword, KEYWORDS));
        }
        warnOnce("timing statements are ignored and not written");
      }
    }
  }

  private Model begin(String name) {
    Model model = new Model(name, lexer.line());
    Model earlier = models.putIfAbsent(name, model);
    if (earlier != null) {
      throw fault("model " + BadInput.quote(name) + " is already defined on line " + earlier.line);
    }
    open = model;
    return model;
  }

  private Model model() {
    if (open == null && !models.isEmpty()) {
      throw fault("this statement follows .end and belongs to no model");
    }
    return open != null ? open : begin(defaultName);
  }

  private void addPorts(List<Model.Port> ports, List<String> names) {
    names.forEach(name -> ports.add(new Model.Port(name, lexer.line())));
  }

  private void names(List<String> words) {
    if (words.isEmpty()) {
      throw fault(".names needs at least an output net");
    }
    int width = words.size() - 1;
    SumOfProducts rows = new SumOfProducts(width);
    model()
        .logic
        .add(
            new Model.Logic(
                words.get(width), List.copyOf(words.subList(0, width)), rows, lexer.line()));
    cover = rows;
  }

  private void latch(List<String> words) {
    if (words.size() < 2 || words.size() > 5) {
      throw fault(".latch takes: input output [type clock] [initial value]");
    }
    Latch.Trigger trigger = null;
    if (words.size() >= 4) {
      trigger = new Latch.Trigger(words.get(2).toLowerCase(Locale.ROOT), words.get(3));
      if (!LATCH_TYPES.contains(trigger.type())) {
        throw fault(
            "the latch type " + BadInput.quote(words.get(2)) + " is not re, fe, ah, al or as");
      }
    }
    String initial =
        words.size() % 2 == 1 ? words.get(words.size() - 1) : String.valueOf(Latch.UNKNOWN);
    if (initial.length() != 1 || "0123".indexOf(initial.charAt(0)) < 0) {
      throw fault("the latch's initial value " + BadInput.quote(initial) + " is not 0, 1, 2 or 3");
    }
    annotations = new ArrayList<>();
    Latch latch =
        new Latch(words.get(0), words.get(1), trigger, Integer.parseInt(initial), annotations);
    model().latches.add(new Model.State(latch, lexer.line()));
  }

  private void instance(String keyword, List<String> words) {
    if (words.isEmpty()) {
      throw fault(keyword + " needs a model name");
    }
    List<Cell.Pin> pins = new ArrayList<>();
    Set<String> ports = new HashSet<>();
    for (String word : words.subList(1, words.size())) {
      int equals = word.indexOf('=');
      if (equals <= 0 || equals == word.length() - 1) {
        throw fault("the pin " + BadInput.quote(word) + " is not of the form port=net");
      }
      Cell.Pin pin =
          new Cell.Pin(
              word.substring(0, equals), word.substring(equals + 1), Cell.Direction.EITHER);
      if (!ports.add(pin.port())) {
        throw fault("the port " + BadInput.quote(pin.port()) + " is connected twice");
      }
      pins.add(pin);
    }
    annotations = new ArrayList<>();
    model()
        .instances
        .add(new Model.Instance(new Cell(keyword, words.get(0), pins, annotations), lexer.line()));
  }

  private void initialValue(String word) {
    int equals = word.lastIndexOf('=');
    String value = word.substring(equals + 1);
    if (equals <= 0 || !value.matches("[0-3xz]")) {
      throw fault(".gateinit takes net=0 or net=1, not " + BadInput.quote(word));
    }
    model().initials.add(new Model.Initial(word.substring(0, equals), value, lexer.line()));
  }

  /** An annotation of a cover is dropped with the cover, which mapping dissolves. */
  private void annotate(String keyword, List<String> words) {
    if (words.isEmpty()) {
      throw fault(keyword + " needs a name");
    }
    if (annotations != null) {
      annotations.add(
          new Annotation(keyword, words.get(0), String.join(" ", words.subList(1, words.size()))));
    }
  }

  private void warnOnce(String message) {
    if (warned.add(message)) {
      nets.warn(lexer.line(), message);
    }
  }

  private BadInput fault(String cause) {
    return text.fault(lexer.line(), cause);
  }
}
