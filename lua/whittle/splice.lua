---Replaces a span as `:s` would: extmarks follow their text, and marks, folds and cursors stay.
---
---`nvim_buf_set_text` alone moves extmarks rightly, but takes the rows that it touches for deleted.
local anchors = require("whittle.anchors")
local editor = require("whittle.editor")
local folds = require("whittle.folds")

local M = {}

---@class whittle.Splice
---@field start whittle.Pos
---@field end whittle.Pos
---@field lines string[]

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
---@param splice whittle.Splice
---@param modifiers string
---@param surely fun(change: function)
local function by_span(splice, modifiers, surely)
  local start, stop = splice.start, splice["end"]
  local below = start[1] + 1
  local function set_lines(more_modifiers, count, lines)
    surely(function()
      editor.under(modifiers .. more_modifiers, function()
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
  surely(function()
    editor.under(modifiers .. "lockmarks", function()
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
---@param splice whittle.Splice
---@return whittle.Pos
local function moved(pos, has_right_gravity, splice)
  local function precedes(a, b)
    return a[1] < b[1] or (a[1] == b[1] and a[2] < b[2])
  end
  local old_end, new_end = splice["end"], editor.end_of(splice.start, splice.lines)
  if precedes(pos, splice.start) then
    return pos
  elseif not precedes(old_end, pos) then
    return has_right_gravity and new_end or splice.start
  end
  return { pos[1] + new_end[1] - old_end[1], pos[2] + (pos[1] == old_end[1] and new_end[2] - old_end[2] or 0) }
end

---Rewrites whole lines, which leaves manual folds alone, and then puts the extmarks on them back.
---@param splice whittle.Splice
---@param surely fun(change: function)
local function by_lines(splice, surely)
  local first, last, lines = splice.start[1], splice["end"][1], vim.list_slice(splice.lines)
  local old, marks = vim.api.nvim_buf_get_lines(0, first, last + 1, true), anchors.extmarks_on(first, last + 1)
  lines[1] = old[1]:sub(1, splice.start[2]) .. lines[1]
  lines[#lines] = lines[#lines] .. old[#old]:sub(splice["end"][2] + 1)
  for index, line in ipairs(lines) do
    surely(function()
      (index == 1 and vim.fn.setline or vim.fn.append)(first + math.max(index - 1, 1), editor.to_vim(line))
    end)
  end
  for _ = first + 1, last do
    surely(function()
      vim.api.nvim_buf_set_lines(0, first + #lines, first + #lines + 1, true, {})
    end)
  end
  for _, mark in ipairs(marks) do
    anchors.move_extmark(mark, function(pos, has_right_gravity)
      return moved(pos, has_right_gravity, splice)
    end)
  end
end

---Whether `U` can rightly go back on a step that was taken last: a splice within one line sets it up.
---@param step whittle.Step
---@return boolean
function M.suits_line_undo(step)
  local is_within_line = step.kind == "splice" and step.start[1] == step["end"][1] and #step.lines == 1
  return is_within_line and not folds.are_manual_on(step.start[1], step.start[1])
end

---@param splice whittle.Splice
---@param modifiers string The Ex modifiers that are in effect.
---@param surely fun(change: function) Makes one change, despite CTRL-C.
function M.apply(splice, modifiers, surely)
  M.lift_cursors(splice.start[1] + 1, splice["end"][1] + 1)
  if folds.are_manual_on(splice.start[1], splice["end"][1]) then
    by_lines(splice, surely)
  else
    by_span(splice, modifiers, surely)
  end
end

return M
