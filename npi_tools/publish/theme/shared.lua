-- For both renderers: the title, line breaks, and the script of the Explorer and Calculator.

local browser = pandoc.path.join({ pandoc.path.directory(PANDOC_SCRIPT_FILE), "..", "..", "pages", "browser" })
local has_widget = false

local function read(name)
  local file = assert(io.open(pandoc.path.join({ browser, name })))
  local text = file:read("a")
  file:close()
  return text
end

-- Inline, and joined as npi_tools.pages.explorer joins it: a page on disk may not import a module.
local function widgets()
  local names, script = pandoc.system.list_directory(browser), ""
  table.sort(names)
  for _, name in ipairs(names) do
    if name:match("%.js$") then
      script = script .. read(name):gsub("\nimport [^;]+;", "")
    end
  end
  local style = "<style>" .. read("widgets.css") .. "</style>"
  return pandoc.RawBlock("html", style .. '<script type="module">' .. script .. "mountAll();</script>")
end

-- A browser would break the line between a formula or code and the punctuation after it.
function Inlines(inlines)
  for i = #inlines - 1, 1, -1 do
    local this, after = inlines[i], inlines[i + 1]
    local boxed = this.t == "Code" or (this.t == "Math" and this.mathtype == "InlineMath")
    if boxed and after.t == "Str" then
      inlines:remove(i + 1)
      inlines[i] = pandoc.Span({ this, after }, { class = "whole" })
    end
  end
  return inlines
end

function Div(div)
  has_widget = has_widget or (div.attributes["data-npi"] or div.attributes.npi) ~= nil
end

function Pandoc(doc)
  local first = doc.blocks[1]
  if not doc.meta.title and first and first.t == "Header" and first.level == 1 then
    doc.meta.title = doc.blocks:remove(1).content
    doc.meta.pagetitle = pandoc.utils.stringify(doc.meta.title)
  end
  if has_widget then
    doc.blocks:insert(widgets())
  end
  return doc
end
