package dev.canopy.internal.report;

import static dev.canopy.internal.report.Html.svg;
import static j2html.TagCreator.each;
import static j2html.TagCreator.figcaption;
import static j2html.TagCreator.span;
import static j2html.TagCreator.text;

import j2html.TagCreator;
import j2html.tags.ContainerTag;
import j2html.tags.DomContent;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** A small SVG chart of step curves, level lines, dots or bars, with a legend. */
public final class Chart {
  /** How a series is drawn. */
  public enum Style {
    STEPS,
    LEVEL,
    DOTS,
    BARS
  }

  public record Point(double x, double y) {}

  private record Series(String name, Style style, List<Point> points) {}

  private record Axis(double low, double high, double step) {
    static Axis around(double least, double most, boolean whole) {
      double span = most > least ? most - least : Math.max(1e-3, Math.abs(most) * 0.1);
      double power = Math.pow(10, Math.floor(Math.log10(span / 5)));
      double step =
          power * (span / power <= 6 ? 1 : span / power <= 12 ? 2 : span / power <= 30 ? 5 : 10);
      step = whole ? Math.max(1, step) : step;
      double low = Math.floor(least / step) * step;
      return new Axis(low, Math.max(low + step, Math.ceil(most / step) * step), step);
    }

    double fraction(double value) {
      return (value - low) / (high - low);
    }

    double[] ticks() {
      return IntStream.rangeClosed(0, (int) Math.round((high - low) / step))
          .mapToDouble(i -> low + i * step)
          .toArray();
    }
  }

  /** Okabe and Ito's palette, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of("#009e73", "#d55e00", "#0072b2", "#cc79a7", "#e69f00", "#56b4e9", "#555555");

  private static final int LEFT = 62;
  private static final int RIGHT = 500;
  private static final int TOP = 10;
  private static final int BOTTOM = 220;

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final List<Series> series = new ArrayList<>();

  public Chart(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Series of one name share a colour. Bars stand at evenly spaced x. */
  public Chart add(String name, Style style, List<Point> points) {
    series.add(new Series(name, style, points));
    return this;
  }

  DomContent figure() {
    List<Point> all = series.stream().flatMap(one -> one.points().stream()).toList();
    boolean bars = series.stream().anyMatch(one -> one.style() == Style.BARS);
    double gap = !bars ? 0 : all.size() > 1 ? all.get(1).x() - all.get(0).x() : 1;
    Axis x =
        Axis.around(
            all.stream().mapToDouble(Point::x).min().orElse(0) - gap / 2,
            all.stream().mapToDouble(Point::x).max().orElse(1) + gap / 2,
            all.stream().allMatch(p -> p.x() == Math.rint(p.x())));
    Axis y =
        Axis.around(
            bars ? 0 : all.stream().mapToDouble(Point::y).min().orElse(0),
            all.stream().mapToDouble(Point::y).max().orElse(1),
            all.stream().allMatch(p -> p.y() == Math.rint(p.y())));
    ContainerTag<?> picture =
        svg("svg", "viewBox", "0 0 520 260", "role", "img", "aria-label", title);
    drawAxes(picture, x, y);
    List<String> names = series.stream().map(Series::name).distinct().toList();
    for (Series one : series) {
      picture.with(path(one, colour(names.indexOf(one.name())), x, y, gap));
    }
    return TagCreator.figure(
        figcaption(title),
        picture,
        each(
            names.size() > 1 ? names : List.<String>of(),
            (index, name) ->
                span(span("\u25a0").withStyle("color:" + colour(index)), text(" " + name))
                    .withClass("key")));
  }

  private static String colour(int index) {
    return COLOURS.get(index % COLOURS.size());
  }

  private void drawAxes(ContainerTag<?> picture, Axis x, Axis y) {
    for (double tick : y.ticks()) {
      picture.with(
          svg("path", "d", "M" + LEFT + " " + down(y, tick) + "H" + RIGHT, "stroke", "#e0e5e2"));
      picture.with(
          svg("text", "x", LEFT - 6, "y", down(y, tick), "dy", 4, "text-anchor", "end")
              .withText(label(tick)));
    }
    for (double tick : x.ticks()) {
      picture.with(centred(label(tick), "x", across(x, tick), "y", BOTTOM + 16));
    }
    picture.with(centred(xLabel, "x", (LEFT + RIGHT) / 2, "y", 254));
    picture.with(centred(yLabel, "transform", "translate(11 115) rotate(-90)"));
  }

  private static DomContent centred(String words, Object... place) {
    return svg("text", place).attr("text-anchor", "middle").withText(words);
  }

  private static DomContent path(Series series, String colour, Axis x, Axis y, double gap) {
    StringBuilder path = new StringBuilder();
    for (Point point : series.points()) {
      double px = across(x, point.x());
      double py = down(y, point.y());
      path.append(
          switch (series.style()) {
            case STEPS -> path.length() == 0 ? "M" + px + " " + py : "H" + px + "V" + py;
            case LEVEL -> "M" + LEFT + " " + py + "H" + RIGHT;
            case DOTS -> "M" + px + " " + py + "h0";
            case BARS -> "M" + px + " " + BOTTOM + "V" + py;
          });
    }
    ContainerTag<?> line = svg("path", "d", path, "fill", "none", "stroke", colour);
    return switch (series.style()) {
      case STEPS -> line.attr("stroke-width", 1.8);
      case LEVEL -> line.attr("stroke-width", 1.5).attr("stroke-dasharray", "6 4");
      case DOTS ->
          line.attr("stroke-width", 8).attr("stroke-linecap", "round").attr("opacity", 0.7);
      case BARS -> line.attr("stroke-width", Math.max(0.5, 0.8 * (across(x, gap) - across(x, 0))));
    };
  }

  private static double across(Axis x, double value) {
    return Math.rint(10 * (LEFT + (RIGHT - LEFT) * x.fraction(value))) / 10;
  }

  private static double down(Axis y, double value) {
    return Math.rint(10 * (BOTTOM - (BOTTOM - TOP) * y.fraction(value))) / 10;
  }

  private static String label(double value) {
    return String.format(Locale.ROOT, "%.5f", value + 0.0).replaceFirst("\\.?0*$", "");
  }
}
