-- For the article's PDF: hand its special blocks to the functions of the same names in article.typ.

local styled = pandoc.List({ "article-abstract", "algorithm", "caption", "float", "proof", "theorem" })

function Div(div)
  local class = div.classes[1]
  if class == "scroll" then -- paper does not scroll
    return div.content
  end
  if not styled:includes(class) then
    return nil
  end
  local label = div.identifier == "" and "" or " <" .. div.identifier .. ">"
  div.content:insert(1, pandoc.RawBlock("typst", "#" .. class .. "-block["))
  div.content:insert(pandoc.RawBlock("typst", "]" .. label))
  return div.content
end

function Link(link)
  if link.classes:includes("source") then
    return { pandoc.RawInline("typst", "#source-link["), link, pandoc.RawInline("typst", "]") }
  end
end

function RawInline(raw)
  if raw.format == "html" and raw.text == "<br>" then -- as in a table's cell
    return pandoc.LineBreak()
  end
end
