// The notice, on letter paper.

#import "pagina.typ": *
#show: letter-page.with(data.title)

#let formulas(part) = block(width: 100%, fill: tint, radius: 3pt, inset: 11pt, breakable: false, {
  let is-long(item) = item.line.clusters().len() > 50
  let cell(item) = grid(
    columns: (92pt, auto),
    align: horizon,
    text(size: 8.5pt, fill: soft, item.label),
    box(inset: (y: if item.nodes.any(node => "over" in node) { 3pt } else { 0pt }), formula(item.nodes)),
  )
  let short = part.formulas.filter(item => not is-long(item))
  grid(columns: (5fr, 4fr), row-gutter: 9pt, column-gutter: 10pt, align: horizon, ..short.map(cell))
  for item in part.formulas.filter(is-long) { cell(item) }
  line(length: 100%, stroke: 0.4pt + ink.lighten(55%))
  set text(size: 8pt)
  let list(terms) = grid(
    columns: (auto, 1fr),
    column-gutter: 7pt,
    row-gutter: 5pt,
    ..terms.map(term => (text(fill: ink, weight: 600, symbols(term.nodes)), term.text)).flatten(),
  )
  grid(columns: (5fr, 4fr), column-gutter: 10pt, ..part.terms.chunks(calc.ceil(part.terms.len() / 2)).map(list))
})

// Two short lists in a row, such as the other charges and the year's subsidies, stand side by side.
#let gutter = 24pt
#let abreast(pieces) = {
  let is-small(piece) = piece.is_list and piece.is_short and 2 * table-width(piece) + gutter <= 528pt
  let rows = ()
  for piece in pieces {
    if rows != () and rows.last().len() == 1 and is-small(rows.last().first()) and is-small(piece) {
      rows.last().push(piece)
    } else { rows.push((piece,)) }
  }
  rows
}

#masthead
#headline(data.title)
#correction
#data.company informa a sus usuarios las siguientes tarifas.

// What users pay comes first, for every service. How it was worked out follows.
#let paid(part) = part.household + part.tables.filter(piece => piece.is_searchable)

#for part in data.parts {
  part-heading(part)
  for piece in paid(part) { titled-table(piece) }
  for passage in part.passages {
    heading(level: 2, passage.title)
    set text(size: 9pt)
    for (name, body) in passage.items { par[#semibold(name + ":") #body] }
  }
}

#for part in data.parts {
  heading(if data.parts.len() == 1 [Componentes y fórmulas] else [#part.title: componentes y fórmulas])
  for row in abreast(part.tables.filter(piece => not piece.is_searchable)) {
    if row.len() == 1 { titled-table(row.first()) } else {
      block(above: 16pt, breakable: false, grid(columns: (1fr, 1fr), column-gutter: gutter, ..row.map(titled-table)))
    }
  }
  heading(level: 2)[Fórmulas]
  formulas(part)
  if part.recitals != () {
    heading(level: 2)[Considerando que]
    enum(..part.recitals)
  }
  notes(part)
}
