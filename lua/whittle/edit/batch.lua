---Makes many changes within lines by one `:s`, for a Neovim whose internals are out of reach.
---
---The API has computed folds updated after each change, which takes syntax folds a millisecond or more.
---`:s` has them updated once.
local editor = require("whittle.nvim.editor")
local internals = require("whittle.nvim.internals")
local interrupt = require("whittle.edit.interrupt")
local scoped = require("whittle.nvim.scoped")
local scratch = require("whittle.nvim.scratch")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---Each row makes the pattern longer, and Neovim's old engine refuses a very long one.
local MOST_ROWS = 256
local FEWEST_CHANGES = 4

---One change within a line.
---@class whittle.LineChange
---@field row integer
---@field text string
---@field step any The `whittle.Step` that makes it alone: a splice, or else a `set` of the whole line.

---A step of the shim's own.
---@class whittle.LineBatch
---@field kind "batch"
---@field changes whittle.LineChange[] From the top down, and at most one for a row.
---@field top_row integer Of the whole edit.

---@return boolean
local function has_computed_folds()
  for _, window in ipairs(editor.windows()) do
    if vim.wo[window].foldmethod ~= "manual" then
      return true
    end
  end
  return false
end

---Flags of our own would be what `:&&` repeats, so those of the user's last `:s` apply. With `c` or `n`
---among them it replaces nothing here.
---@return boolean
local function do_last_flags_replace()
  return scratch.on_text("a", function()
    scratch.unheard("normal! :keeppatterns 1s/a/\\='b'/&\r")
    return vim.fn.getline(1) == "b"
  end)
end

---@param steps any[] Each a `whittle.Step`.
---@return whittle.LineChange[]? changes In the order of the steps; nothing if a line comes or goes.
local function changes_of(steps)
  local changes = {}
  for _, step in ipairs(steps) do
    if step.kind == "splice" and #step.lines == 1 and step.start[1] == step["end"][1] then
      table.insert(changes, { row = step.start[1], text = step.lines[1], step = step })
    elseif step.kind == "set" then
      local next_line = step.lines:gmatch("%Z*%z")
      for _, row in ipairs(step.rows) do
        local line = next_line()
        local alone = { kind = "set", rows = { row }, lines = line }
        table.insert(changes, { row = row, text = line:sub(1, -2), step = alone })
      end
    else
      return nil
    end
  end
  return changes
end

---Steps that make the same edit, with batches among them if that saves updates of folds.
---@param steps whittle.Step[]
---@return any[]
function M.gather(steps)
  -- Under `:global` a `:s` adds to the report, and a preview cannot run `:normal`.
  local may_help = not internals.are_reached and vim.fn.getcmdtype() == "" and has_computed_folds()
  local changes = may_help and changes_of(steps) or {}
  if #changes < FEWEST_CHANGES or undocumented.is_under_global() or not do_last_flags_replace() then
    return steps
  end
  -- The top row is changed last and as ever, so that `U` and `'.` end there.
  local gathered, top_row, start = {}, changes[1].row, 1
  while changes[start] and changes[start].row == top_row do
    table.insert(gathered, changes[start].step)
    start = start + 1
  end
  -- A row's changes go into successive batches, which keeps their order.
  local batches, depth, rows = {}, 0, 0
  for index = start, #changes do
    local is_same_row = changes[index].row == changes[index - 1].row
    depth, rows = is_same_row and depth + 1 or 1, rows + (is_same_row and 0 or 1)
    if rows > MOST_ROWS then
      batches, rows = {}, 1
    end
    if not batches[depth] then
      batches[depth] = { kind = "batch", changes = {}, top_row = top_row }
      table.insert(gathered, batches[depth])
    end
    table.insert(batches[depth].changes, changes[index])
  end
  return gathered
end

---Matches what the changes replace. It halves them by line, so that no line tries them all.
---@param changes whittle.LineChange[]
---@param low integer
---@param high integer
---@return string
local function pattern_of(changes, low, high)
  local middle = math.floor((low + high) / 2)
  local line, step = changes[middle].row + 1, changes[middle].step
  if low < high then
    local above, below = pattern_of(changes, low, middle), pattern_of(changes, middle + 1, high)
    return ([[\%%(\%%<%dl%s\|\%%>%dl%s\)]]):format(line + 1, above, line, below)
  elseif step.kind == "set" then
    return ([[\%%%dl.*]]):format(line)
  end
  return ([[\%%%dl.\{-}\%%%dc\zs.\{-}\%%%dc]]):format(line, step.start[2] + 1, step["end"][2] + 1)
end

---@param batch whittle.LineBatch
---@param modifiers string The Ex modifiers that are in effect.
---@return any[] steps What is left to do: `:s` stops at CTRL-C, and cannot match inside a character.
function M.take(batch, modifiers)
  local possible, texts, before = {}, {}, {}
  for index, change in ipairs(batch.changes) do
    before[index] = vim.fn.getline(change.row + 1)
    -- `:s` would take each of these for a line break.
    if not change.text:find("[%z\n\r]") then
      table.insert(possible, change)
      texts[tostring(change.row + 1)] = change.text
    end
  end
  if #possible > 0 then
    local first, last = possible[1].row + 1, possible[#possible].row + 1
    local pattern = [[\%#=1\m^]] .. pattern_of(possible, 1, #possible)
    -- An undo step remembers the cursor from its first change, and `:s` would have moved it by then.
    interrupt.completes(undocumented.set_line_undo, batch.top_row)
    scoped.keeping_views(function()
      undocumented.put_off_interrupt()
      interrupt.completes(vim.fn["whittle#replace"], first, last, pattern, texts, modifiers)
    end, last --[[@as integer]])
  end
  local left = {}
  for index, change in ipairs(batch.changes) do
    left[#left + 1] = vim.fn.getline(change.row + 1) == before[index] and change.step or nil
  end
  return left
end

return M
