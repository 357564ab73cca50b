-- What Quarto does unasked: links between pages, room for wide tables, a heading for references.

function Link(link)
  if not link.target:match("^%a+:") then
    link.target = link.target:gsub("%.ipynb%f[#\0]", ".html"):gsub("%.q?md%f[#\0]", ".html")
  end
  return link
end

function Table(tbl)
  return pandoc.Div(tbl, { class = "scroll" })
end

function Pandoc(doc)
  if #pandoc.utils.references(doc) > 0 then
    doc.blocks:insert(pandoc.Header(2, "References", { id = "references" }))
  end
  return doc
end
