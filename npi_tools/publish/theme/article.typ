// The article's additions to page.typ. article.lua calls the functions.
#set par(leading: 0.6em, spacing: 0.95em)
#set math.equation(numbering: "(1)") // so every displayed formula needs a label
#show math.equation.where(block: false): box // never broken between lines
#set image(width: 10cm)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show table: set text(size: 0.95em)
#show <refs>: set text(size: 9.5pt)
#show <refs>: set par(justify: false)
#show <refs>: set block(spacing: 0.8em)

#let article-abstract-block(body) = pad(x: 1cm, bottom: 0.4em, text(size: 10pt, body))
#let source-link(body) = text(size: 0.82em, hyphenate: false, box(body))
#let caption-block(body) = block(width: 100%, align(left, text(size: 9.5pt, body)))
#let float-block(body) = figure(body, placement: auto, kind: "float", supplement: none)
#let theorem-block(body) = block(
  breakable: false, width: 100%, inset: (left: 8pt, y: 3pt), stroke: (left: 1.5pt + lower-colour), body,
)
#let proof-block(body) = block(width: 100%, {
  body
  place(bottom + right, dx: 1.2em, sym.square.stroked)
})
#let algorithm-block(body) = block(
  breakable: false, width: 100%, inset: 10pt, fill: rgb("#f8f6f1"), text(size: 10pt, body),
)
