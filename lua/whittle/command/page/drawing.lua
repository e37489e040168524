---Shows what the engine has rendered for a page: lines, highlights, folds and the title.
local edit = require("whittle.edit")
local scoped = require("whittle.nvim.scoped")

local M = {}

local HIGHLIGHT_BYTES = 16

local namespace = vim.api.nvim_create_namespace("whittle.page")

---By buffer, without its lines.
---@type table<integer, whittle.PageContent>
local contents = {}

---@param packed string
---@param index integer Of a highlight, from 0.
---@param field integer From 0.
---@return integer
local function number_at(packed, index, field)
  local start = index * HIGHLIGHT_BYTES + field * 4
  local a, b, c, d = packed:byte(start + 1, start + 4)
  return a + b * 0x100 + c * 0x10000 + d * 0x1000000
end

---Only the lines on the screen are highlighted, so a long page costs no more than a short one.
---@param buffer integer
---@param row integer
local function highlight_row(_, _, buffer, row)
  local packed, groups = contents[buffer].highlights, contents[buffer].groups
  local count = math.floor(#packed / HIGHLIGHT_BYTES)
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

vim.api.nvim_set_decoration_provider(namespace, {
  on_win = function(_, _, buffer)
    return contents[buffer] ~= nil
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
  return ""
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
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    closed[window] = vim.api.nvim_win_call(window, function()
      return closed_sections(old.sections)
    end)
  end
  scoped.with_options(vim.bo[buffer], { modifiable = true, readonly = false }, function()
    edit.fill(buffer, content.lines, content.rows)
  end)
  vim.bo[buffer].modified = false
  content.lines, contents[buffer] = {}, content
  for window, own in pairs(closed) do
    vim.api.nvim_win_call(window, function()
      make_folds(content.sections, own)
    end)
  end
  vim.cmd("redrawstatus!")
end

---@param buffer integer
function M.forget(buffer)
  contents[buffer] = nil
end

return M
