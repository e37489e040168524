---Replaces a span as `:s` would: extmarks follow their text, and marks, folds and cursors stay.
---
---`nvim_buf_set_text` alone moves extmarks rightly, but takes the rows that it touches for deleted.
local editor = require("whittle.nvim.editor")
local extmarks = require("whittle.nvim.extmarks")
local folds = require("whittle.read.folds")
local interrupt = require("whittle.edit.interrupt")
local scoped = require("whittle.nvim.scoped")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---@param count integer
---@return string[]
local function empty_lines(count)
  return vim.split(("\n"):rep(count - 1), "\n", { plain = true })
end

---Cursors on rows that are joined to the one above go there. The API would leave them below.
---@param first integer
---@param stop integer
function M.lift_cursors(first, stop)
  for _, window in ipairs(first < stop and editor.windows() or {}) do
    local row = vim.api.nvim_win_get_cursor(window)[1]
    if first < row and row <= stop then
      vim.api.nvim_win_call(window, function()
        vim.fn.winrestview({ lnum = first, col = 0 })
      end)
    end
  end
end

---With marks locked around the text's change, rows that come and go again shift them instead.
---@param splice whittle.Step.splice
---@param modifiers string
local function by_span(splice, modifiers)
  local start, stop = splice.start, splice["end"]
  local below = start[1] + 1
  local function set_lines(more_modifiers, count, lines)
    interrupt.surely(function()
      scoped.under(modifiers .. more_modifiers, function()
        vim.api.nvim_buf_set_lines(0, below, below + count, true, lines)
      end)
    end)
  end
  local joined, added = stop[1] - start[1], #splice.lines - 1
  if joined > 0 then
    set_lines("lockmarks", 0, empty_lines(joined))
    set_lines("", joined, {})
  end
  if added > 0 then
    set_lines("", 0, empty_lines(added))
    set_lines("lockmarks", added, {})
  end

  -- `:lockmarks` does not cover this mark.
  local views, context = {}, vim.fn.getpos("''")
  for _, window in ipairs(editor.windows()) do
    if vim.api.nvim_win_get_cursor(window)[1] == below then
      views[window] = vim.api.nvim_win_call(window, vim.fn.winsaveview)
    end
  end
  interrupt.surely(function()
    scoped.under(modifiers .. "lockmarks", function()
      vim.api.nvim_buf_set_text(0, start[1], start[2], stop[1], stop[2], splice.lines)
    end)
  end)
  if context[2] == below then
    vim.fn.setpos("''", context)
  end
  for window, view in pairs(views) do
    vim.api.nvim_win_call(window, function()
      vim.fn.winrestview(view)
    end)
  end
end

---@param pos whittle.Pos
---@param has_right_gravity boolean
---@param splice whittle.Step.splice
---@return whittle.Pos
local function moved(pos, has_right_gravity, splice)
  local start, old_end, lines = splice.start, splice["end"], splice.lines
  local new_end = { start[1] + #lines - 1, (#lines == 1 and start[2] or 0) + #lines[#lines] }
  if editor.precedes(pos, start) then
    return pos
  elseif not editor.precedes(old_end, pos) then
    return has_right_gravity and new_end or start
  end
  return { pos[1] + new_end[1] - old_end[1], pos[2] + (pos[1] == old_end[1] and new_end[2] - old_end[2] or 0) }
end

---Rewrites whole lines, which leaves manual folds alone, and then puts the extmarks on them back.
---@param splice whittle.Step.splice
local function by_lines(splice)
  local first, last, lines = splice.start[1], splice["end"][1], vim.list_slice(splice.lines)
  local old, marks = vim.api.nvim_buf_get_lines(0, first, last + 1, true), extmarks.on(first, last + 1)
  lines[1] = old[1]:sub(1, splice.start[2]) .. lines[1]
  lines[#lines] = lines[#lines] .. old[#old]:sub(splice["end"][2] + 1)
  for index, line in ipairs(lines) do
    interrupt.surely(function()
      (index == 1 and vim.fn.setline or vim.fn.append)(first + math.max(index - 1, 1), editor.to_vim(line))
    end)
  end
  for _ = first + 1, last do
    interrupt.surely(function()
      vim.api.nvim_buf_set_lines(0, first + #lines, first + #lines + 1, true, {})
    end)
  end
  for _, mark in ipairs(marks) do
    extmarks.move(mark, function(pos, has_right_gravity)
      return moved(pos, has_right_gravity, splice)
    end)
  end
end

---@param splice whittle.Step.splice
---@param modifiers string The Ex modifiers that are in effect.
function M.apply(splice, modifiers)
  M.lift_cursors(splice.start[1] + 1, splice["end"][1] + 1)
  -- By span, a joined line would keep the mark that `:global` has put on the last of its parts.
  local is_marked = splice.start[1] < splice["end"][1] and undocumented.is_under_global()
  if is_marked or folds.are_manual_on(splice.start[1], splice["end"][1]) then
    by_lines(splice)
  else
    by_span(splice, modifiers)
  end
end

return M
