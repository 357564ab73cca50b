-- What Quarto does unasked: links between pages, the title, and room for wide tables.

function Link(link)
  if not link.target:match("^%a+:") then
    link.target = link.target:gsub("%.ipynb%f[#\0]", ".html"):gsub("%.md%f[#\0]", ".html")
  end
  return link
end

function Table(tbl)
  return pandoc.Div(tbl, { class = "scroll" })
end

function Pandoc(doc)
  local first = doc.blocks[1]
  if first and first.t == "Header" and first.level == 1 then
    doc.meta.title = doc.blocks:remove(1).content
  end
  if #pandoc.utils.references(doc) > 0 then
    doc.blocks:insert(pandoc.Header(2, "References", { id = "references" }))
  end
  return doc
end
