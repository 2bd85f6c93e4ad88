// Letter paper in the company's colour: the page, its masthead, and a titled table.

#import "comun.typ": *

#let (brand, ink, tint) = (data.colours.brand, data.colours.ink, data.colours.tint).map(rgb)
#let soft = luma(85)

// A file that holds several documents marks the end of each with <last-page>, and each counts its own pages.
#let page-number() = {
  let (now, ends) = (here().page(), query(<last-page>).map(mark => mark.location().page()))
  if ends == () { return counter(page).display("1 de 1", both: true) }
  let before = calc.max(0, ..ends.filter(end => end < now))
  [#(now - before) de #(ends.filter(end => end >= now).at(0, default: now) - before)]
}

#let letter-page(title, body) = base(title, {
  set page(
    paper: "us-letter",
    margin: (x: 42pt, top: 44pt, bottom: 58pt),
    background: place(top, rect(width: 100%, height: 9pt, fill: brand)),
    foreground: if data.watermark != "" {
      pdf.artifact(rotate(-48deg, block(width: 720pt, align(center, semibold(
        size: calc.clamp(1300 / data.watermark.len(), 18, 64) * 1pt,
        fill: luma(0).transparentize(94%),
        data.watermark,
      )))))
    },
    footer-descent: 12pt,
    footer: context {
      set text(size: 7.5pt, fill: soft)
      block(stroke: (top: 0.4pt + luma(190)), inset: (top: 5pt), grid(
        columns: (1fr, auto),
        column-gutter: 18pt,
        (data.company, title, if data.watermark != "" { semibold(data.watermark) }).filter(it => it != none).join(" · "),
        [#data.supervised · Página #page-number()],
      ))
    },
  )
  set text(size: 9.5pt)
  set par(leading: 0.52em, spacing: 0.9em)
  set enum(spacing: 0.7em, body-indent: 0.6em)
  show heading: set text(weight: 600, fill: ink)
  show heading.where(level: 1): set text(size: 15pt)
  show heading.where(level: 1): set block(above: 20pt, below: 7pt)
  show heading.where(level: 2): set text(size: 11pt)
  show heading.where(level: 2): set block(above: 16pt, below: 7pt)
  body
})

#let masthead = grid(
  columns: (auto, 1fr, auto),
  align: horizon,
  if data.logo != none {
    pad(right: 12pt, context {
      let picture = image.with(data.logo, alt: "Logo de " + data.company)
      if measure(picture(height: 40pt)).width > 140pt { picture(width: 140pt) } else { picture(height: 40pt) }
    })
  },
  {
    semibold(size: 14pt, data.company)
    if data.identity != () { block(above: 6pt, text(size: 8.5pt, fill: soft, data.identity.join(" · "))) }
  },
  pad(left: 14pt, box(stroke: 0.6pt + ink, radius: 2pt, inset: (x: 7pt, y: 5pt), semibold(
    size: 8pt,
    fill: ink,
    data.supervised,
  ))),
)

#let headline(title) = block(above: 22pt, below: 12pt, semibold(size: 24pt, fill: ink, title))

#let correction = if data.correction != "" {
  block(width: 100%, inset: 8pt, fill: rgb("#fdf1f1"), stroke: (left: 2.5pt + rgb("#a4262c")), semibold(data.correction))
}

#let part-heading(part) = {
  heading(part.title)
  block(sticky: true)[#semibold[Rige #part.period] #text(fill: soft)[· #part.legal_basis]]
}

#let titled-table(piece) = block(above: 16pt, breakable: not piece.is_short, {
  heading(level: 2, piece.title)
  if piece.lead != "" { block(sticky: true, below: 7pt, { show regex("\\$/\\S+"): box; text(size: 8.5pt, fill: soft, piece.lead) }) }
  {
    set text(size: piece.type * 1pt)
    set par(leading: 0.5em)
    tariff-table(piece, (
      head-fill: ink,
      head-ink: white,
      band-fill: tint,
      band-ink: ink,
      soft-ink: soft,
      rule: 0.4pt + luma(205),
      edge: none,
      space: 3.6pt,
      detail-size: 7pt,
      band-size: 8.5pt,
    ))
  }
  if piece.note != "" { block(above: 7pt, text(size: 8.5pt, fill: soft, piece.note)) }
})

#let notes(part) = if part.notes != () {
  heading(level: 2)[Notas]
  set text(size: 9pt)
  if part.notes.len() == 1 { part.notes.first() } else { enum(..part.notes) }
}
