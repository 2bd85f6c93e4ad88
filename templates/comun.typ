// What every PDF shares: the data, and how a table and a formula are drawn.
// Users' text arrives in datos.json as strings, which Typst never reads as markup.

#let data = json("datos.json")
#let family = "Source Sans Pro"
#let semibold = text.with(weight: 600)

#let base(title, body) = {
  set document(title: title + " · " + data.company, author: data.company, date: none)
  // Without ligatures, a search for a town's name finds it in any reader.
  set text(font: family, lang: "es", region: "CO", ligatures: false)
  set strong(delta: 200)
  body
}

#let formula(nodes) = math.equation({
  let word(name) = text(font: family, name)
  let row(nodes) = for node in nodes {
    if "over" in node { math.frac(row(node.over), row(node.under)) } else if "base" in node {
      math.attach(word(node.base), b: word(node.index))
    } else if "word" in node { word(node.word) } else if node.sign in "=+−×" {
      math.class("binary", word(node.sign))
    } else if node.sign in "[]" { math.stretch(symbol(node.sign), size: 2.1em) } else if node.sign in ",;" {
      word(node.sign) + h(0.35em)
    } else { word(node.sign) }
  }
  math.display(row(nodes))
})

// A term's symbols, in running text.
#let symbols(nodes) = for node in nodes {
  if "base" in node { node.base + sub(typographic: false, size: 0.75em, node.index) } else if "word" in node {
    node.word
  } else { node.sign + " " }
}

// `look` has the colours, rules and spacing.
#let tariff-table(piece, look) = {
  let width = piece.widths.len()
  let copies(cells, gap: []) = range(piece.copies).map(_ => cells).intersperse((gap,)).flatten()
  let span = piece.copies * (width + 1) - 1
  let side(column) = if column.is_text { left } else { right }
  let head = table.cell.with(fill: look.head-fill)
  let title(body) = semibold(fill: look.head-ink, body)

  let groups = if piece.groups.any(group => group.title != "") {
    let cells = piece.groups.map(group => head(
      colspan: group.span,
      align: center + bottom,
      inset: (bottom: 0pt),
      if group.title != "" {
        block(width: 100%, inset: (bottom: look.space), stroke: (bottom: 0.4pt + look.head-ink), title(group.title))
      },
    ))
    copies((head[], ..cells), gap: head[])
  } else { () }
  let titles = piece.columns.map(column => head(align: side(column) + top, {
    title(column.title)
    if column.unit != "" { text(fill: look.head-ink, "\n" + column.unit) }
  }))

  let emphasised = piece.columns.map(column => column.strong)
  let entry(row) = (
    if row.at(1) == "" { semibold(row.at(0)) } else {
      semibold(row.at(0)) + text(size: look.detail-size, fill: look.soft-ink, "\n" + row.at(1))
    },
    ..row.slice(2).zip(emphasised).map(((cell, is-strong)) => if is-strong { semibold(cell) } else { cell }),
  )
  let section(block) = {
    let band = table.cell.with(colspan: span, fill: look.band-fill, align: left)
    let name = semibold(size: look.band-size, fill: look.band-ink, block.title)
    let detail = text(size: look.detail-size, fill: look.soft-ink, block.detail)
    // A subheading is repeated on each page, so a long detail goes under it instead of in it.
    if block.detail.len() > 90 {
      (table.header(level: 2, band(name)), band(breakable: block.detail.len() > 600, inset: (top: 0pt), detail))
    } else if block.title != "" { (table.header(level: 2, band(name + h(0.8em) + detail)),) }
    if block.title != "" { (table.hline(stroke: look.edge),) }
    for rows in block.rows.chunks(piece.copies) {
      rows.map(entry).intersperse(([],)).flatten()
      ([],) * ((piece.copies - rows.len()) * (width + 1))
      (table.hline(stroke: look.rule),)
    }
  }

  set par(justify: false)
  set text(hyphenate: false)
  set table.cell(breakable: false)
  table(
    columns: copies(piece.widths, gap: piece.gutter).map(width => width * 1pt),
    align: copies((left, ..piece.columns.map(side)), gap: left),
    inset: (x: piece.padding * 1pt, y: look.space),
    stroke: none,
    table.header(
      table.hline(stroke: look.edge),
      ..groups,
      ..copies((head(align: left + top, title(piece.label)), ..titles), gap: head[]),
      table.hline(stroke: look.edge),
    ),
    ..piece.blocks.map(section).flatten(),
  )
}
