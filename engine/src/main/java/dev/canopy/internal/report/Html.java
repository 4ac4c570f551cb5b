package dev.canopy.internal.report;

import static j2html.TagCreator.body;
import static j2html.TagCreator.div;
import static j2html.TagCreator.document;
import static j2html.TagCreator.each;
import static j2html.TagCreator.figcaption;
import static j2html.TagCreator.h1;
import static j2html.TagCreator.h2;
import static j2html.TagCreator.head;
import static j2html.TagCreator.html;
import static j2html.TagCreator.meta;
import static j2html.TagCreator.p;
import static j2html.TagCreator.pre;
import static j2html.TagCreator.rawHtml;
import static j2html.TagCreator.style;
import static j2html.TagCreator.tag;
import static j2html.TagCreator.td;
import static j2html.TagCreator.text;
import static j2html.TagCreator.th;
import static j2html.TagCreator.title;
import static j2html.TagCreator.tr;

import j2html.TagCreator;
import j2html.tags.ContainerTag;
import j2html.tags.DomContent;
import j2html.tags.specialized.BodyTag;
import java.util.List;

/** Builds a self-contained page without scripts. All text that it is given stays text. */
public final class Html {
  private static final String STYLE =
      """
      body{font:15px/1.45 system-ui,sans-serif;color:#1d2521;background:#fff;margin:2em auto;max-width:72em;padding:0 1em}
      h1{font-size:1.6em;overflow-wrap:anywhere}h2{font-size:1.2em;margin-top:1.8em;border-bottom:1px solid #d5dbd7}
      .scroll{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums}
      th,td{padding:.25em .8em;text-align:right;border-bottom:1px solid #e6eae7}
      th:first-child,td:first-child{text-align:left}th{background:#f1f4f2}
      pre{background:#f1f4f2;padding:1em;overflow-x:auto}
      figure{display:inline-block;vertical-align:top;margin:0 1em 1.2em 0;width:34em;max-width:100%}
      figcaption{font-weight:600}svg{width:100%;font-size:12px}
      .key{display:inline-block;margin-right:1em;font-size:.85em}
      """;

  private final String title;
  private final BodyTag body = body();

  public Html(String title) {
    this.title = title;
    body.with(h1(title));
  }

  public Html heading(String text) {
    return with(h2(text));
  }

  public Html paragraph(String text) {
    return with(p(text));
  }

  public Html code(String text) {
    return with(pre(text));
  }

  /** The first row is the header. */
  public Html table(List<List<String>> rows) {
    return with(
        div(TagCreator.table(
                each(
                    rows, (index, row) -> tr(each(row, cell -> index == 0 ? th(cell) : td(cell))))))
            .withClass("scroll"));
  }

  public Html chart(Chart chart) {
    return with(chart.figure());
  }

  Html figure(String caption, DomContent picture) {
    return with(TagCreator.figure(figcaption(caption), picture));
  }

  /** An element of SVG, with the names and values of its attributes in turn. */
  static ContainerTag<?> svg(String name, Object... attributes) {
    ContainerTag<?> element = tag(name);
    for (int i = 0; i < attributes.length; i += 2) {
      element.attr(attributes[i].toString(), attributes[i + 1]);
    }
    return element;
  }

  private Html with(DomContent content) {
    body.with(content, text("\n"));
    return this;
  }

  public String finish() {
    return document(
            html(
                    head(
                        meta().withCharset("utf-8"),
                        meta()
                            .withName("viewport")
                            .withContent("width=device-width,initial-scale=1"),
                        title(title),
                        style(rawHtml(STYLE))),
                    body)
                .withLang("en"))
        + "\n";
  }
}
