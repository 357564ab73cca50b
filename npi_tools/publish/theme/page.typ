// The pandoc template of every PDF. It uses only the fonts that Typst carries, and no date.
#let lower-colour = rgb("#0072b2")
#let upper-colour = rgb("#d55e00")
#let horizontalrule = line(length: 100%, stroke: 0.4pt + gray)
#let divider() = horizontalrule

#set document(date: none$if(title)$, title: [$title$]$endif$)
#set page(paper: "a4", margin: (x: 2.4cm, y: 2.4cm), numbering: "1")
#set text(lang: "en", region: "GB", size: 11pt)
#set par(justify: true)
#show heading: set block(above: 1.5em, below: 0.8em)
#show link: set text(fill: rgb("#005f96"))

#set table(
  inset: (x: 5pt, y: 3.5pt),
  stroke: (_, row) => if row == 0 { (top: 0.7pt) } else { none },
)
#set table.hline(stroke: 0.4pt)
#show table: set par(justify: false)
#show table: set text(size: 0.9em)
#show table: it => block(stroke: (bottom: 0.7pt), it)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.where(kind: table): set block(breakable: true)

$if(highlighting-definitions)$
$highlighting-definitions$
$endif$
$for(header-includes)$
$header-includes$
$endfor$

$if(title)$
#block(below: 1.6em)[
  #set par(justify: false)
  #rect(width: 1.6cm, height: 3pt, fill: gradient.linear(lower-colour, upper-colour).sharp(2))
  #text(size: 20pt, hyphenate: false)[$title$]
$if(subtitle)$

  #text(size: 11.5pt, fill: luma(70))[$subtitle$]
$endif$
]
$endif$

$body$
