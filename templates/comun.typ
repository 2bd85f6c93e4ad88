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

#let table-width(piece) = (piece.copies * (piece.widths.sum() + piece.gutter) - piece.gutter) * 1pt

// The lines of a long table are evenly spaced, whichever entry they belong to.
#let row-space(piece, look) = if piece.is_long { look.at("tight", default: 0.7 * look.space) } else { look.space }
#let capitals = 0.66 // Their height in ems, which is a line's.

// A block's subheading, which is repeated on each page, and under it a detail too long to repeat.
#let subheading(block, look) = {
  let name = semibold(size: look.band-size, fill: look.band-ink, block.title)
  let detail = text(size: look.detail-size, fill: look.soft-ink, block.detail)
  if block.detail.len() > 90 { (name, detail) } else if block.title != "" { (name + h(0.8em) + detail,) } else { () }
}

// `look` has the colours, rules and spacing.
#let tariff-table(piece, look) = {
  let space = row-space(piece, look)
  let width = piece.widths.len()
  let copies(cells, gap: []) = range(piece.copies).map(_ => cells).intersperse((gap,)).flatten()
  let span = piece.copies * (width + 1) - 1
  let side(column) = if column.is_digit { center } else if column.is_text { left } else { right }
  // A rule parts the figures of a whole entry from those of each of its lines.
  let divide = if piece.columns.first().per_entry { piece.columns.position(column => not column.per_entry) }
  // In such a table, which is dense, another parts each group of figures from the next.
  let dividers = if divide == none { () } else {
    let group(at) = piece.columns.at(at).group
    let opens(at) = group(at - 1) not in ("", group(at))
    (divide, ..range(divide + 1, width - 1).filter(opens))
  }
  let padding = (x: piece.padding * 1pt, y: space)
  let insets = (padding,) * width
  if divide != none and not piece.columns.at(divide).is_digit {
    insets.at(divide + 1) = padding + (left: padding.x + 0.3em)
  }
  let head = table.cell.with(fill: look.head-fill)
  let title(body) = semibold(fill: look.head-ink, body)

  let groups = if piece.groups.any(group => group.title != "") {
    let cells = piece.groups.map(group => head(
      colspan: group.span,
      align: center + bottom,
      inset: (bottom: 0pt),
      if group.title != "" {
        block(width: 100%, inset: (bottom: space), stroke: (bottom: 0.4pt + look.head-ink), title(group.title))
      },
    ))
    copies((head[], ..cells), gap: head[])
  } else { () }
  let titles = piece.columns.map(column => head(align: side(column) + bottom, {
    title(column.title)
    if column.unit != "" { text(fill: look.head-ink, "\n" + column.unit) }
  }))

  let line-height = capitals * piece.type * 1pt
  let name((is-detail, lines)) = if is-detail {
    text(size: look.detail-size, top-edge: line-height, fill: look.soft-ink, lines)
  } else { semibold(lines) }
  // Where the ranges go across, the charge is the second line.
  let with-charge(cell) = cell.split("\n").enumerate().map(((at, it)) => if at == 1 { semibold(it) } else { it }).join("\n")
  let styles = piece.columns.map(column => if column.strong { semibold } else if piece.is_turned { with-charge } else { it => it })
  let rules(lines) = if lines != () {
    let across(line) = {
      let y = line * (line-height + 2 * space)
      (curve.move((0pt, y)), curve.line((table-width(piece), y)))
    }
    place(top + left, dx: -piece.padding * 1pt, dy: -space, curve(stroke: look.rule, ..lines.map(across).flatten()))
  }
  // Names come with their lines broken, and the extra room keeps Typst from breaking them again.
  let entries(copy, over: none) = (
    table.cell(inset: (right: -2em), over + text(kerning: true, copy.names.map(name).join("\n"))),
    ..copy.cells.zip(styles).map(((cell, style)) => style(cell)),
  )
  let section(block) = {
    let band = table.cell.with(colspan: span, fill: look.band-fill, align: left)
    for (at, body) in subheading(block, look).enumerate() {
      (if at == 0 { table.header(level: 2, band(body)) } else {
        band(breakable: block.detail.len() > 600, inset: (top: 0pt), body)
      },)
    }
    if block.title != "" { (table.hline(stroke: look.edge),) }
    for run in block.runs {
      entries(run.copies.first(), over: rules(run.rules))
      for copy in run.copies.slice(1) { ([], ..entries(copy)) }
      ([],) * ((piece.copies - run.copies.len()) * (width + 1))
      (table.hline(stroke: look.rule),)
    }
  }

  set par(leading: 2 * space) if piece.is_long
  set text(kerning: false) if piece.is_long // Figures have none, and looking for it is a tenth of the time.
  set par(justify: false)
  set text(hyphenate: false, overhang: false, top-edge: capitals * 1em)
  set table.cell(breakable: false)
  table(
    columns: copies(piece.widths, gap: piece.gutter).map(width => width * 1pt),
    align: copies((left, ..piece.columns.map(side)), gap: left),
    inset: copies(insets, gap: padding),
    stroke: none,
    table.header(
      table.hline(stroke: look.edge),
      ..groups,
      ..copies((head(align: left + bottom, title(piece.label)), ..titles), gap: head[]),
      table.hline(stroke: look.edge),
    ),
    ..range(piece.copies).map(copy => dividers.map(at => table.vline(
      x: copy * (width + 1) + at + 1,
      start: if groups == () { 1 } else { 2 },
      stroke: look.rule,
    ))).flatten(),
    ..piece.blocks.map(section).flatten(),
  )
}
