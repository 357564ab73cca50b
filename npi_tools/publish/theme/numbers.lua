-- Number equations, figures, tables, theorems and sections, and link the references to them, as
-- Quarto does.

local kinds = {
  eq = "Equation", fig = "Figure", tbl = "Table", sec = "Section",
  thm = "Theorem", lem = "Lemma", prp = "Proposition",
}
local counts, numbers = {}, {}

local function kind(label)
  return kinds[label:match("^(%a+)%-")]
end

local function count(label)
  if not numbers[label] then
    counts[kind(label)] = (counts[kind(label)] or 0) + 1
    numbers[label] = tostring(counts[kind(label)])
  end
  return numbers[label]
end

local function name(label)
  return kind(label) .. "\u{a0}" .. numbers[label]
end

local function sections(doc)
  if not doc.meta["number-sections"] then
    return nil
  end
  local section, subsection = 0, 0
  for _, block in ipairs(doc.blocks) do
    if block.t == "Header" then
      local number
      if block.level == 2 then
        section, subsection = section + 1, 0
        number = tostring(section)
      else
        subsection = subsection + 1
        number = section .. "." .. subsection
      end
      if kind(block.identifier) then
        numbers[block.identifier] = number
      end
      block.content:insert(1, pandoc.Str(number .. "\u{2002}"))
    end
  end
  return doc
end

local function equations(inlines)
  for i, item in ipairs(inlines) do
    if item.t == "Math" and item.mathtype == "DisplayMath" then
      local after = i + 1
      if inlines[after] and inlines[after].t == "Space" then
        after = i + 2
      end
      local label = (inlines[after] and inlines[after].text or ""):match("^{#(eq%-.+)}$")
      if label then
        local number = count(label)
        if FORMAT ~= "typst" then -- which sets the same numbers in the margin
          item.text = item.text .. " \\qquad(" .. number .. ")"
        end
        inlines[i] = pandoc.Span(item, { id = label })
        inlines:remove(after)
      end
    end
  end
  return inlines
end

local function float(div)
  if not div.classes:includes("float") then -- Quarto's form, whose last paragraph is the caption
    local caption = pandoc.Div(div.content:remove(), { class = "caption" })
    local position = kind(div.identifier) == "Table" and 1 or #div.content + 1
    div.content:insert(position, caption)
    div.classes:insert("float")
  end
  for _, part in ipairs(div.content) do
    if part.t == "Div" and part.classes:includes("caption") then
      part.content[1].content:insert(1, pandoc.Str(name(div.identifier) .. ": "))
    end
  end
  return div
end

local function open_with(div, words)
  div.content[1].content:insert(1, pandoc.Space())
  div.content[1].content:insert(1, words)
  return div
end

local function theorem(div)
  local title = name(div.identifier)
  if div.attributes.name then
    title = title .. " (" .. div.attributes.name .. ")"
    div.attributes.name = nil
  end
  div.classes:insert("theorem")
  return open_with(div, pandoc.Strong(title))
end

local function blocks(div)
  if div.classes:includes("proof") then
    return open_with(div, pandoc.Emph("Proof."))
  end
  local what = kind(div.identifier)
  if not what then
    return nil
  end
  count(div.identifier)
  if what == "Figure" or what == "Table" then
    return float(div)
  end
  return theorem(div)
end

local function alt_text(image)
  if image.attributes["fig-alt"] then
    image.caption = image.attributes["fig-alt"]
    image.attributes["fig-alt"] = nil
  end
  return image
end

-- An unknown label is left to citeproc, whose warning stops a build.
local function references(cite)
  local links = pandoc.Inlines({})
  for i, citation in ipairs(cite.citations) do
    local label = citation.id:gsub("^%u", string.lower)
    if not numbers[label] then
      return nil
    end
    local text = citation.mode == "SuppressAuthor" and numbers[label] or name(label)
    if #citation.prefix > 0 then
      text = pandoc.utils.stringify(citation.prefix) .. "\u{a0}" .. numbers[label]
    end
    links:extend({ pandoc.Str(i > 1 and ", " or ""), pandoc.Link(text, "#" .. label) })
  end
  return links
end

return {
  { Pandoc = sections },
  { Inlines = equations, Div = blocks, Image = alt_text },
  { Cite = references },
}
