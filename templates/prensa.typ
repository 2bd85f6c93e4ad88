// The notice for a newspaper: black only, with no type smaller than `press.type`.
// The product tries several heights, and reads from the <final> mark where the text ends.

#import "comun.typ": *
#show: base.with(data.title)

#let press = data.press
#let (size, margin) = (press.type * 1pt, press.margin * 1pt)
#let legend = (data.supervised, data.watermark).filter(it => it != "").join(" · ")
#let legend-lines = calc.ceil((legend.len() + 12) * 0.55 * size / (press.width * 1pt - 2 * margin))
#let foot = margin + legend-lines * 1.05 * size + 2pt

#set text(size: size, fill: luma(0), hyphenate: true)
#set par(leading: 0.36em, spacing: 0.55em, justify: true)
#set block(spacing: 0.55em)
#set columns(gutter: press.gutter * 1pt)
#set page(
  width: press.width * 1pt,
  height: int(sys.inputs.height) * 1mm,
  margin: (rest: margin, bottom: foot),
  columns: press.columns,
  background: rect(width: 100% - 1pt, height: 100% - 1pt, stroke: 0.7pt + luma(0)),
  footer-descent: 4pt,
  footer: context {
    set par(justify: false)
    semibold(legend)
    if counter(page).final().first() > 1 [#h(1fr) #counter(page).display("1 de 1", both: true)]
  },
)

#let look = (
  head-fill: none,
  head-ink: luma(0),
  band-fill: none,
  band-ink: luma(0),
  soft-ink: luma(0),
  rule: 0.25pt + luma(0),
  edge: 0.6pt + luma(0),
  space: 0.27 * size,
  detail-size: size,
  band-size: 1.15 * size,
)
#let unbroken(line) = if line.clusters().len() <= 32 { box(line) } else { line.replace(" =", "\u{a0}=") }
#let run-in(title, items) = if items != () {
  par[#semibold(title) #items.enumerate(start: 1).map(((number, item)) => [#semibold[#number.]~#item]).join(" ")]
}

#place(top, float: true, scope: "parent", clearance: 0.6em, block(
  width: 100%,
  stroke: (bottom: 0.9pt + luma(0)),
  inset: (bottom: 0.55em),
  {
    set par(justify: false)
    set text(hyphenate: false)
    semibold(size: 1.7 * size, data.company)
    h(1em, weak: true)
    data.identity.join(" · ")
    [ #h(1fr) #box(semibold(size: 1.5 * size, data.title))]
  },
))

#if data.correction != "" { par(semibold(data.correction)) }

#for part in data.parts {
  block(above: 0.9em, sticky: true, {
    set par(justify: false)
    [#semibold(size: 1.2 * size, part.title + ".") Rige #part.period.]
  })
  run-in([Considerando que:], part.recitals)
  par({
    show regex("\\$/\\S+"): box
    part.formulas.map(item => [#item.label: #semibold(unbroken(item.line)).]).join(" ")
    [ ]
    part.terms.map(term => [#semibold(term.line + ":")~#term.text]).join(" ")
  })
  for piece in part.tables {
    block(above: 0.9em, below: 0.4em, sticky: true)[#semibold(piece.title + ".") #piece.lead]
    tariff-table(piece, look)
    if piece.note != "" { par(piece.note) }
  }
  for passage in part.passages {
    par[#semibold(passage.title + ".") #passage.items.map(((name, body)) => [#semibold(name + ":") #body]).join(" ")]
  }
  run-in([Notas:], part.notes)
}

#block(above: 0pt, context {
  let at = here().position()
  [#metadata((page: at.page, x: at.x.pt(), y: at.y.pt(), foot: foot.pt())) <final>]
})
