-- A pandoc filter that reduces an untrusted statement to plain structure. Raw markup and attributes go, and
-- each figure becomes a numbered placeholder, so that no later tool is told to open anything.
-- It lists the figures, and what it left out, in report.txt.

local report = assert(io.open("report.txt", "w"))
local is_latex = FORMAT == "latex"
local figures = 0

---@param kind string
---@param text string
---@return nil
local function tell(kind, text)
  report:write(kind, " ", (text:gsub("[\r\n]", " ")), "\n")
  report:flush()
end

---@param source string
---@return pandoc.Inline
local function figure(source)
  figures = figures + 1
  tell("figure", source)
  return pandoc.Str("GRADERFIGURE" .. figures .. "X")
end

---@param text string
---@return pandoc.Inline
local function latex(text)
  return pandoc.RawInline("latex", text)
end

--- Drops the title, which each format sets itself, and the marked samples where the system adds its own.
---@param document pandoc.Pandoc
---@return pandoc.Pandoc
local function cut(document)
  local blocks, is_sample, top = pandoc.List(), false, 6
  for position, block in ipairs(document.blocks) do
    local marker = block.t == "RawBlock" and block.text:match("^<!%-%-%s*(/?samples)%s*%-%->")
    local is_title = position == 1 and block.t == "Header" and block.level == 1 and document.meta.has_title
    if marker then
      is_sample = marker == "samples" and document.meta.drop_samples
    elseif not is_sample and not is_title then
      blocks:insert(block)
      if block.t == "Header" then top = math.min(top, block.level) end
    end
  end
  for _, block in ipairs(blocks) do
    if block.t == "Header" then block.level = block.level - top + 2 end
  end
  return pandoc.Pandoc(blocks)
end

---@param paragraph pandoc.Para
---@return pandoc.Block[]?
local function captioned(paragraph)
  local image = paragraph.content[1]
  if #paragraph.content ~= 1 or image.t ~= "Image" then return nil end
  local caption = pandoc.utils.stringify(image.caption)
  if caption == "" or caption == "image" then return nil end
  return { paragraph, pandoc.Para({ pandoc.Emph(image.caption) }) }
end

---@param element pandoc.RawInline|pandoc.RawBlock
---@return pandoc.Inline[]|pandoc.Block[]
local function raw(element)
  local source = element.text:match("^<img[^>]-src=[\"']([^\"']*)")
  if source then
    return { element.t == "RawBlock" and pandoc.Para({ figure(source) }) or figure(source) }
  end
  local command = element.text:match("^\\(%a+)") or ""
  local is_spacing = command:match("skip$") or command:match("space$") or command:match("indent$")
    or command:match("page$") or command:match("^center") or command:match("^ragged")
  if not is_spacing and not element.text:match("^<[!/]") then tell("dropped", element.text) end
  return {}
end

--- Without a browser, HTML shows only formulas that fit on a line.
---@param formula pandoc.Math
---@return pandoc.Math?
local function flat(formula)
  if FORMAT:match("html") then
    formula.text = formula.text:gsub("(\\[dt]?frac)%s*(%d)(%d)", "%1{%2}{%3}")
    for _ = 1, 4 do
      formula.text = formula.text:gsub("\\[dt]?frac%s*(%b{})%s*(%b{})", "(%1)/(%2)"):gsub("\\sqrt%s*(%b{})", "√(%1)")
    end
    return formula
  end
end

--- Contest systems load none of the LaTeX packages that pandoc's own tables need.
---@param element pandoc.Table
---@return pandoc.Block[]
local function tabular(element)
  local simple = pandoc.utils.to_simple_table(element)
  local inlines = pandoc.List({ latex("\\begin{center}\\begin{tabular}{|") })
  local share = string.format("p{%.2f\\textwidth}|", 0.8 / #simple.aligns)
  local rows = pandoc.List({ simple.headers }) .. simple.rows
  for column = 1, #simple.aligns do
    local is_long = rows:find_if(function(row) return #pandoc.utils.stringify(row[column] or {}) > 70 end)
    inlines:insert(latex(is_long and share or "l|"))
  end
  inlines:insert(latex("}\\hline\n"))
  for _, row in ipairs(rows) do
    for column, cell in ipairs(row) do
      inlines:extend(pandoc.utils.blocks_to_inlines(cell))
      inlines:insert(latex(column < #row and " & " or " \\\\ \\hline\n"))
    end
  end
  inlines:insert(latex("\\end{tabular}\\end{center}"))
  return { pandoc.Para(inlines), pandoc.Para(simple.caption) }
end

---@param element pandoc.Inline|pandoc.Block
---@return pandoc.Inline[]|pandoc.Block[]
local function content(element)
  return element.content
end

local plain = {
  RawInline = raw,
  RawBlock = raw,
  Math = flat,
  Div = content,
  Span = content,
  Figure = function(element) return element.content .. element.caption.long end,
  Image = function(image) return figure(image.src) end,
  Code = function(code) return pandoc.Code(code.text) end,
  CodeBlock = function(code) return pandoc.CodeBlock(code.text, { class = "text" }) end,
  Header = function(header) return pandoc.Header(header.level, header.content) end,
  Table = function(element) return pandoc.utils.from_simple_table(pandoc.utils.to_simple_table(element)) end,
  Link = function(link) return link.target:match("^https?://") and pandoc.Link(link.content, link.target) or link.content end,
}

local for_latex = {
  Table = tabular,
  Header = function(header)
    local command = header.level <= 2 and "\\section*{" or "\\subsection*{"
    return pandoc.Para(pandoc.List({ latex(command) }) .. header.content .. { latex("}") })
  end,
}

-- DMOJ writes inline formulas between tildes.
local for_dmoj = {
  Math = function(formula)
    local mark = formula.mathtype == "InlineMath" and "~" or "$$"
    return pandoc.RawInline("markdown", mark .. formula.text .. mark)
  end,
}

return { { Pandoc = cut }, { Para = captioned }, plain, is_latex and for_latex or FORMAT == "gfm" and for_dmoj or {} }
