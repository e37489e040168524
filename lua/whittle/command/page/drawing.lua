---Shows what the engine has rendered for a page: lines, highlights, folds, line numbers and the title.
local edit = require("whittle.edit")
local scoped = require("whittle.nvim.scoped")
local windows = require("whittle.nvim.windows")

local M = {}

local NUMBER_BYTES = 4
local NUMBERS_PER_HIGHLIGHT = 4

local namespace = vim.api.nvim_create_namespace("whittle.page")

---By buffer, without its lines.
---@type table<integer, whittle.PageContent>
local contents = {}

---By buffer, what to call when rows come into sight that the engine has not highlighted.
---@type table<integer, function?>
M.on_unhighlighted = {}

---@param packed string
---@param index integer Of a highlight, from 0.
---@param field integer From 0.
---@return integer
local function number_at(packed, index, field)
  local start = (index * NUMBERS_PER_HIGHLIGHT + field) * NUMBER_BYTES
  local a, b, c, d = packed:byte(start + 1, start + 4)
  return a + b * 0x100 + c * 0x10000 + d * 0x1000000
end

---Only the lines on the screen are highlighted, so a long page costs no more than a short one.
---@param buffer integer
---@param row integer
local function highlight_row(_, _, buffer, row)
  local packed, groups = contents[buffer].highlights, contents[buffer].groups
  local count = math.floor(#packed / NUMBER_BYTES / NUMBERS_PER_HIGHLIGHT)
  local low, high = 0, count
  while low < high do
    local middle = math.floor((low + high) / 2)
    if number_at(packed, middle, 0) < row then
      low = middle + 1
    else
      high = middle
    end
  end
  for index = low, count - 1 do
    if number_at(packed, index, 0) > row then
      return
    end
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, number_at(packed, index, 1), {
      end_col = number_at(packed, index, 2),
      hl_group = groups[number_at(packed, index, 3) + 1],
      priority = index == low and 110 or 111,
      ephemeral = true,
      strict = false,
    })
  end
end

---@param content whittle.PageContent
---@param first integer
---@param stop integer
---@return boolean
local function is_highlighted(content, first, stop)
  for _, rows in ipairs(content.highlighted or {}) do
    if rows[1] <= first and stop <= rows[2] then
      return true
    end
  end
  return not content.highlighted or first >= stop
end

---@param buffer integer
---@return integer
local function numbered_rows(buffer)
  return math.floor(#(vim.tbl_get(contents, buffer, "numbers", "packed") or "") / NUMBER_BYTES)
end

vim.api.nvim_set_decoration_provider(namespace, {
  on_win = function(_, _, buffer, top)
    local content, ask = contents[buffer], M.on_unhighlighted[buffer]
    if content and ask and not is_highlighted(content, top, math.min(top + vim.go.lines, numbered_rows(buffer))) then
      ask()
    end
    return content ~= nil
  end,
  on_line = highlight_row,
})

---For 'winbar': the label of the section that the cursor is in.
---@return string
function M.label()
  local content, row = contents[vim.api.nvim_get_current_buf()], vim.fn.line(".") - 1
  for _, section in ipairs(content and content.sections or {}) do
    if row < section["end"] then
      return row >= section.first and section.label or ""
    end
  end
  return content and content.label or ""
end

---@param buffer integer A view.
---@param row integer
---@return integer?
function M.source_row(buffer, row)
  local numbers = row < numbered_rows(buffer) and contents[buffer].numbers
  return numbers and number_at(numbers.packed, 0, row) or nil
end

---How many lines of a view come from above this row of its source.
---@param buffer integer
---@param source_row integer
---@return integer
function M.rows_above(buffer, source_row)
  local low, high = 0, numbered_rows(buffer)
  while low < high do
    local middle = math.floor((low + high) / 2)
    if (M.source_row(buffer, middle) or 0) < source_row then
      low = middle + 1
    else
      high = middle
    end
  end
  return low
end

---For 'statuscolumn'.
---@return integer|string
function M.number()
  local row = vim.v.virtnum == 0 and M.source_row(vim.api.nvim_get_current_buf(), vim.v.lnum - 1)
  return row and row + 1 or ""
end

---@param buffer integer
---@param title string
function M.set_title(buffer, title)
  contents[buffer].title = title
  vim.cmd("redrawstatus!")
end

---For 'winbar'.
---@return string
function M.title()
  return vim.tbl_get(contents, vim.api.nvim_get_current_buf(), "title") or ""
end

---@param sections whittle.Section[]
---@return table<string, boolean> closed By label, for the current window.
local function closed_sections(sections)
  local closed = {}
  for _, section in ipairs(sections) do
    closed[section.label] = vim.fn.foldclosed(section.first + 1) > 0
  end
  return closed
end

---@param sections whittle.Section[]
---@param closed table<string, boolean>
local function make_folds(sections, closed)
  if vim.wo.foldmethod == "manual" then
    local commands = { "normal! zE" }
    for _, section in ipairs(sections) do
      table.insert(commands, ("%d,%dfold"):format(section.first + 1, section["end"]))
      commands[#commands + 1] = not closed[section.label] and section.first + 1 .. "foldopen" or nil
    end
    scoped.keeping_view(function()
      vim.cmd(table.concat(commands, "\n"))
    end)
  end
end

---@param buffer integer
---@param content whittle.PageContent
function M.show(buffer, content)
  local old, closed = contents[buffer] or content, {}
  for _, window in ipairs(#old.sections + #content.sections > 0 and vim.fn.win_findbuf(buffer) or {}) do
    closed[window] = windows.call(window, function()
      return closed_sections(old.sections)
    end)
  end
  scoped.with_options(vim.bo[buffer], { modifiable = true, readonly = false }, function()
    if content.path then
      edit.fill_from_file(buffer, content.path, content.rows)
      os.remove(content.path)
    elseif #content.lines > 0 or not content.rows or content.rows[1] < content.rows[2] then
      edit.fill(buffer, content.lines, content.rows)
    end
  end)
  if content.numbers and old.numbers then
    content.numbers.packed = old.numbers.packed:sub(1, content.numbers.kept * NUMBER_BYTES) .. content.numbers.packed
  end
  vim.bo[buffer].modified = false
  content.lines, contents[buffer] = {}, content
  for window, own in pairs(closed) do
    windows.call(window, function()
      make_folds(content.sections, own)
    end)
  end
  -- Highlights and numbers may change without the lines. Right now the current window may be an unseen one.
  vim.schedule(function()
    if vim.api.nvim_buf_is_loaded(buffer) then
      vim.api.nvim__redraw({ buf = buffer, valid = false, winbar = true, statuscolumn = true })
    end
  end)
end

---@param buffer integer
function M.forget(buffer)
  contents[buffer], M.on_unhighlighted[buffer] = nil, nil
end

return M
