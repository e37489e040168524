---Where the cursor, marks and the Visual area are, for the patterns that ask.
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")

local M = {}

---@return boolean
local function is_stretched_by_dollar()
  if vim.fn.mode() == "\22" then
    return vim.fn.winsaveview().curswant == vim.v.maxcol
  end
  -- Only `gv` tells, and it may put the end past its line without.
  return scoped.keeping_view(function()
    local start, stop = vim.fn.getpos("'<"), vim.fn.getpos("'>")
    if start[3] < vim.fn.col({ start[2], "$" }) and stop[3] < vim.fn.col({ stop[2], "$" }) then
      return false
    end
    scoped.normal("gv", "noautocmd keepjumps")
    local is_stretched = vim.fn.winsaveview().curswant == vim.v.maxcol
    scoped.normal("<Esc>", "noautocmd keepjumps")
    return is_stretched
  end)
end

---@return whittle.Visual?
local function visual_area()
  local is_active = vim.fn.mode():find("^[vV\22]")
  local shape = is_active and vim.fn.mode() or vim.fn.visualmode()
  local start, stop = vim.fn.getpos(is_active and "v" or "'<"), vim.fn.getpos(is_active and "." or "'>")
  if shape == "" or start[2] == 0 or start[2] > vim.fn.line("$") then
    return nil
  end
  stop[2] = math.min(stop[2], vim.fn.line("$"))
  local is_block = shape == "\22"
  return {
    ends = { { start[2] - 1, start[3] - 1 }, { stop[2] - 1, stop[3] - 1 } },
    is_linewise = shape == "V",
    is_exclusive = vim.go.selection == "exclusive",
    columns = is_block and { vim.fn.virtcol({ unpack(start, 2) }, true), vim.fn.virtcol({ unpack(stop, 2) }, true) }
      or nil,
    is_stretched = is_block and is_stretched_by_dollar(),
  }
end

---@param places whittle.Whereabouts
local function add_screen(places)
  local window = vim.fn.getwininfo(vim.api.nvim_get_current_win())[1]
  places.cursor_column = vim.fn.virtcol(".")
  places.tabstops = vim.wo.list and not vim.o.listchars:find("tab:") and {} or editor.tabstops()
  places.wrap_width = vim.wo.wrap and window.width - window.textoff or nil
  places.pads_wraps = vim.wo.linebreak or vim.wo.breakindent or vim.o.showbreak ~= ""
  places.padded_rows = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true, type = "virt_text" })) do
    places.padded_rows[#places.padded_rows + 1] = assert(mark[4]).virt_text_pos == "inline" and mark[2] or nil
  end
  table.sort(places.padded_rows)
end

---@param question whittle.Question.places
---@param job whittle.Job
---@return whittle.Whereabouts
function M.answer(question, job)
  local places = { cursor = editor.cursor(), marks = {}, visual = question.visual and visual_area() or nil }
  for _, name in ipairs(question.marks) do
    local pos = vim.fn.getpos("'" .. name)
    local buffer, line, col = pos[1], pos[2], pos[3]
    if line > 0 and (buffer == 0 or buffer == job.buffer) then
      col = col == vim.v.maxcol and math.max(vim.fn.col({ line, "$" }), 1) or col
      table.insert(places.marks, { name, { line - 1, math.max(col, 1) - 1 } })
    end
  end
  if question.columns then
    add_screen(places)
  end
  return places
end

return M
