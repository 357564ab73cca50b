-- Number equations, figures and tables, and link the references to them, as Quarto does.

local kinds = { eq = "Equation", fig = "Figure", tbl = "Table" }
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

local function equations(inlines)
  for i, item in ipairs(inlines) do
    if item.t == "Math" and item.mathtype == "DisplayMath" then
      local after = inlines[i + 1] and inlines[i + 1].t == "Space" and i + 2 or i + 1
      local label = (inlines[after] and inlines[after].text or ""):match("^{#(eq%-.+)}$")
      if label then
        item.text = item.text .. " \\qquad(" .. count(label) .. ")"
        inlines[i] = pandoc.Span(item, { id = label })
        inlines:remove(after)
      end
    end
  end
  return inlines
end

local function floats(div)
  if div.classes:includes("float") and kind(div.identifier) then
    count(div.identifier)
    for _, part in ipairs(div.content) do
      if part.t == "Div" and part.classes:includes("caption") then
        part.content[1].content:insert(1, pandoc.Str(name(div.identifier) .. ": "))
      end
    end
    return div
  end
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

return { { Inlines = equations, Div = floats }, { Cite = references } }
