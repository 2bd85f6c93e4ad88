// G, T and D for a distributor's retailers.

#import "pagina.typ": *
#let title = "Anexo de " + data.month
#show: letter-page.with(title)

#masthead
#headline(title)
#correction

#for part in data.parts {
  part-heading(part)
  for piece in part.tables { titled-table(piece) }
  notes(part)
}
