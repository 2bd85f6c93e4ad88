// A letter for each regulator, which reports the tariffs. Its date and signature are left to whoever sends it.

#import "pagina.typ": *
#show: letter-page.with("Reporte de las tarifas de " + data.month)
#set text(size: 10.5pt)
#set par(spacing: 1.2em)
#let blank(width) = box(width: width, stroke: (bottom: 0.5pt), outset: (bottom: 1.5pt))

#let regulators = (
  "Superintendencia de Servicios Públicos Domiciliarios (SSPD)",
  "Comisión de Regulación de Energía y Gas (CREG)",
)
#let post = if data.signer + data.signer_post == "" { "Representante legal" } else { data.signer_post }

#let letter(regulator) = [
  #masthead
  #v(26pt)
  Ciudad y fecha: #blank(220pt)

  #v(6pt)
  Señores \
  #semibold(regulator) \
  Bogotá, D.C.

  #semibold[Asunto:] #if data.correction == "" [reporte] else [corrección] de las tarifas de #data.month

  Respetados señores:

  #data.company les comunica las tarifas que aplica a sus usuarios regulados:

  #list(spacing: 0.8em, ..data.parts.map(part => [#part.title, según la #part.legal_basis, #part.period.]))

  #correction

  El aviso adjunto trae las fórmulas y todas las tarifas. Estas son sus cifras principales.

  #for part in data.parts { for piece in part.tables { titled-table(piece) } }

  #block(above: 18pt, breakable: false)[
    El aviso se publicó en el periódico #blank(170pt) el día #blank(110pt).

    Atentamente,

    #v(30pt)
    #blank(220pt) \
    #if data.signer != "" [#semibold(data.signer) \ ]
    #if post != "" [#post \ ]
    #data.company

    #set text(size: 9pt, fill: soft)
    Anexo: aviso de tarifas de #data.month.
    #for part in data.parts { if part.copies_to != "" [Copia a #part.copies_to.] }
    #metadata(none) <last-page>
  ]
]

#regulators.map(letter).join(pagebreak())
