lang: en-GB
format:
  revealjs:
    embed-resources: true # one file a deck
    html-math-method: mathml # needs no network
    css: [maths.css, slides.css]
    width: 1280
    height: 720
    margin: 0.08
    slide-number: true
    tbl-colwidths: false
