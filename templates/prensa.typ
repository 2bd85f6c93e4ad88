// The notice for a newspaper: black only, with no type smaller than `press.type`.
// The product works its height out from <medidas>. For a company's own copy of this file, it tries several
// heights instead, and reads from the <final> mark where the text ends.

#import "comun.typ": *
#show: base.with(data.title)

// The black plate alone. A grey such as luma(0) separates into four inks, which blurs small type.
#let black-ink = cmyk(0%, 0%, 0%, 100%)
#let press = data.press
#let (size, margin) = (press.type * 1pt, press.margin * 1pt)
#let legend = (data.supervised, data.watermark).filter(it => it != "").join(" · ")
#let legend-lines = calc.ceil((legend.len() + 12) * 0.55 * size / (press.width * 1pt - 2 * margin))
#let foot = margin + legend-lines * 1.05 * size + 4pt
#let (leading, clearance) = (0.36 * size, 0.6 * size)

#set text(size: size, fill: black-ink, hyphenate: true)
#set par(leading: leading, justify: true)
#set columns(gutter: press.gutter * 1pt)
#set page(
  width: press.width * 1pt,
  height: int(sys.inputs.height) * 1mm,
  margin: (rest: margin, bottom: foot),
  columns: press.columns,
  background: rect(width: 100% - 1pt, height: 100% - 1pt, stroke: 0.7pt + black-ink),
  footer-descent: 6pt,
  footer: context {
    set par(justify: false)
    semibold(legend)
    if counter(page).final().first() > 1 [#h(1fr) #counter(page).display("1 de 1", both: true)]
  },
)

#let look = (
  head-fill: none,
  head-ink: black-ink,
  band-fill: none,
  band-ink: black-ink,
  soft-ink: black-ink,
  rule: 0.25pt + black-ink,
  edge: 0.6pt + black-ink,
  space: 0.27 * size,
  tight: 0.23 * size,
  detail-size: size,
  band-size: 1.15 * size,
)
#let whole-units(body) = { show regex("\\$/\\S+"): box; body }
#let unbroken(line) = if line.clusters().len() <= 32 { box(line) } else { line.replace(" =", "\u{a0}=") }
#let run-in(title, items) = [#semibold(title) #items.join(" ")]
#let numbered(items) = if items.len() == 1 { items } else {
  items.enumerate(start: 1).map(((number, item)) => [#semibold[#number.]~#item])
}
#let named(name, body) = [#semibold(name + ":")~#body]

#let masthead = block(width: 100%, stroke: (bottom: 0.9pt + black-ink), inset: (bottom: 0.55em), {
  set par(justify: false)
  set text(hyphenate: false)
  semibold(size: 1.7 * size, data.company)
  h(1em, weak: true)
  data.identity.join(" · ")
  [ #h(1fr) #box(semibold(size: 1.5 * size, data.title))]
})

// The notice is a sequence of paragraphs and tables, each with the space above it.
#let prose(body, above: 0.6, sticky: false) = (
  (body: whole-units(par(body)), above: above * size, sticky: sticky),
)
#let titled(piece) = {
  let title = [#semibold(piece.title + ".") #piece.lead]
  if piece.is_list {
    let item((name, _, figure)) = [#name: #semibold[#piece.columns.first().unit~#figure].]
    prose(above: 0.9, [#title #piece.blocks.first().rows.map(item).join(" ") #piece.note])
  } else {
    // A note that came after the table could be left alone at the top of the next column.
    prose([#title #piece.note], above: 1, sticky: true)
    ((body: tariff-table(piece, look), above: 0.45 * size, sticky: false, piece: piece),)
  }
}
#let flow = {
  if data.correction != "" { prose(semibold(data.correction)) }
  for part in data.parts {
    prose(above: 1, sticky: true)[#semibold(size: 1.2 * size, part.title + ".") Rige #part.period.]
    if part.recitals != () { prose(run-in([Considerando que:], numbered(part.recitals))) }
    prose({
      part.formulas.map(item => [#item.label: #semibold(unbroken(item.line)). ]).join()
      part.terms.map(term => named(term.line, term.text)).join(" ")
    })
    for piece in part.tables { titled(piece) }
    for passage in part.passages {
      prose(above: 0.9, run-in(passage.title + ".", passage.items.map(item => named(..item))))
    }
    if part.notes != () { prose(above: 0.9, run-in([Notas:], numbered(part.notes))) }
  }
}

#if "measure" in sys.inputs {
  let inner = press.width * 1pt - 2 * margin
  let column = (inner + press.gutter * 1pt) / press.columns - press.gutter * 1pt
  let height(body, width) = measure(body, width: width).height.pt()
  let of-table(piece) = {
    let space = row-space(piece, look)
    let leading = if piece.is_long { 2 * space } else { leading }
    let band(body) = height(
      { set text(hyphenate: false); par(justify: false, leading: leading, body) },
      table-width(piece) - 2pt * piece.padding,
    )
    (
      height: height(tariff-table(piece + (blocks: ()), look), column),
      subheadings: piece.blocks.map(block => subheading(block, look).map(band)),
      space: space.pt(),
      leading: leading.pt(),
    )
  }
  context [#metadata((
    margins: (margin + foot).pt(),
    masthead: height(masthead, inner) + clearance.pt(),
    line: (capitals * size).pt(),
    flow: flow.map(item => (above: item.above.pt(), sticky: item.sticky) + if "piece" in item {
      of-table(item.piece)
    } else { (height: height(item.body, column), leading: leading.pt()) }),
  )) <medidas>]
} else {
  place(top, float: true, scope: "parent", clearance: clearance, masthead)
  for item in flow { block(above: item.above, below: 0pt, width: 100%, sticky: item.sticky, item.body) }
  block(above: 0pt, context {
    let at = here().position()
    [#metadata((page: at.page, x: at.x.pt(), y: at.y.pt(), foot: foot.pt())) <final>]
  })
}
