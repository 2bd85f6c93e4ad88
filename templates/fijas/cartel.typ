// The prices to post on a truck or at an outlet: a page for each place and channel, to be read from a few metres.

#import "comun.typ": base, data, semibold

#let (brand, ink, tint) = (data.colours.brand, data.colours.ink, data.colours.tint).map(rgb)
#let soft = luma(70)

#show: base.with("Precios del gas")
#set page(
  paper: "us-letter",
  margin: (x: 40pt, top: 44pt, bottom: 32pt),
  background: place(top, rect(width: 100%, height: 16pt, fill: brand)),
  foreground: if data.watermark != "" {
    rotate(-48deg, block(width: 720pt, align(center, semibold(
      size: calc.clamp(1300 / data.watermark.len(), 18, 80) * 1pt,
      fill: luma(0).transparentize(88%),
      data.watermark,
    ))))
  },
)
#set par(leading: 0.4em, spacing: 0pt)

#let masthead = grid(
  columns: (auto, 1fr),
  align: horizon,
  if data.logo != none {
    pad(right: 14pt, context {
      let picture = image.with(data.logo, alt: "Logo de " + data.company)
      if measure(picture(height: 52pt)).width > 150pt { picture(width: 150pt) } else { picture(height: 52pt) }
    })
  },
  {
    semibold(size: if data.company.len() > 60 { 15pt } else { 22pt }, data.company)
    if data.identity != () { block(above: 8pt, text(size: 11pt, fill: soft, data.identity.join(" · "))) }
  },
)

#let prices(poster) = {
  let size = poster.price_size * 1pt
  let name(what, detail) = {
    semibold(size: 0.6 * size, what)
    if detail != "" { block(above: 0.17 * size, text(size: calc.min(0.3 * size, 22pt), fill: soft, detail)) }
  }
  let cells = poster.prices.map(((what, detail, price)) => (name(what, detail), semibold(size: size, price)))
  if cells.len() == 1 {
    grid(columns: 1fr, rows: 1fr, align: center + horizon, fill: tint, stack(spacing: 0.4 * size, ..cells.first()))
  } else {
    grid(
      columns: (1fr, auto),
      rows: (1fr,) * cells.len(),
      align: (left + horizon, right + horizon),
      inset: (x: 12pt),
      fill: (_, row) => if calc.even(row) { tint },
      ..cells.flatten(),
    )
  }
}

#for poster in data.pages {
  pagebreak(weak: true)
  grid(
    columns: 1fr,
    rows: (auto, auto, auto, 1fr, auto, auto),
    row-gutter: (26pt, 18pt, 0pt, 18pt, 14pt),
    masthead,
    {
      text(size: 17pt, fill: soft, poster.product)
      block(above: 14pt, semibold(size: poster.place_size * 1pt, fill: ink, poster.place))
      if poster.region != "" { block(above: 14pt, text(size: 19pt, poster.region)) }
    },
    block(width: 100%, fill: ink, inset: 12pt, semibold(size: 24pt, fill: white, poster.channel)),
    block(stroke: (bottom: 2pt + ink), prices(poster)),
    semibold(size: 19pt)[Rigen #poster.period],
    text(size: 9.5pt, fill: soft, {
      for note in data.notes { block(below: 7pt, semibold(note)) }
      (poster.small_print, data.supervised).join(" · ")
    }),
  )
}
