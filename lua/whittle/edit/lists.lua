---Keeps long quickfix and location lists out of the way of an edit with many steps.
---
---Whenever a line comes or goes, Neovim visits every entry of every list. Here the lists are emptied
---meanwhile, and their entries move once.
local errors = require("whittle.nvim.errors")
local interrupt = require("whittle.edit.interrupt")
local quickfix = require("whittle.read.quickfix")
local scoped = require("whittle.nvim.scoped")
local windows = require("whittle.nvim.windows")

local M = {}

---Filling a list anew takes about as long as this many visits to each entry.
local FEWEST_SHIFTS = 2000
local FEWEST_ENTRIES = 1000

---The rows from `[1]` on move by `[2]`.
---@alias whittle.Shift [number, number]

---@param step any A `whittle.Step`.
---@param below? any The next one in the list, which is taken before it.
---@return whittle.Shift[]? shifts In the rows of the old text. Nothing for a splice that joins or splits rows.
local function shifts_of(step, below)
  if step.kind == "delete" then
    local shifts = {}
    for index = 2, #step.bounds, 2 do
      table.insert(shifts, { step.bounds[index], step.bounds[index - 1] - step.bounds[index] })
    end
    return shifts
  elseif step.kind == "insert" then
    return { { step.first, #step.lines } }
  elseif step.kind == "swap" then
    return { { step["end"], step.rows - (step["end"] - step.first) } }
  elseif step.kind == "join" then
    -- Its rows have been pushed down, if new ones came in their place.
    local added = below and below.kind == "insert" and below.first < step.first and #below.lines or 0
    return { { step["end"] - added, step.first - step["end"] } }
  elseif step.kind == "splice" and (#step.lines > 1 or step.start[1] < step["end"][1]) then
    return nil
  end
  return {}
end

---@param steps whittle.Step[]
---@param indexes integer[] Of those that count.
---@return whittle.Shift[]? shifts From the top down.
local function all_shifts(steps, indexes)
  local all = {}
  for _, index in ipairs(indexes) do
    local shifts = shifts_of(steps[index], steps[index + 1])
    if not shifts then
      return nil
    end
    vim.list_extend(all, shifts)
  end
  table.sort(all, function(one, other)
    return one[1] < other[1]
  end)
  return all
end

---@class whittle.AsideList
---@field set fun(what: table)
---@field content { id: integer, idx: integer, items: table[] }

---@param lists whittle.AsideList[] Gets the long ones.
---@param get function `getqflist()`, or `getloclist()` of one window.
---@param set fun(what: table)
local function add_long(lists, get, set)
  -- Neovim does not visit the lists at all for a buffer without entries.
  if not quickfix.names_buffer(get, vim.api.nvim_get_current_buf()) then
    return
  end
  for number = 1, get({ nr = "$" }).nr do
    if get({ nr = number, size = 0 }).size >= FEWEST_ENTRIES then
      local list = get({ nr = number, id = 0, idx = 0 })
      local items = get({ id = list.id, items = 0 }).items
      table.insert(lists, { set = set, content = { id = list.id, idx = list.idx, items = items } })
    end
  end
end

---@return whittle.AsideList[]
local function long_lists()
  local lists = {}
  add_long(lists, vim.fn.getqflist, function(what)
    vim.fn.setqflist({}, "r", what)
  end)
  local seen = {}
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    -- A list's own window shares it with the window of its files.
    local id = vim.fn.getloclist(window, { id = 0 }).id
    if id > 0 and not seen[id] then
      seen[id] = true
      add_long(lists, function(what)
        return vim.fn.getloclist(window, what)
      end, function(what)
        vim.fn.setloclist(window, {}, "r", what)
      end)
    end
  end
  return lists
end

---@param lists whittle.AsideList[]
---@param shifts whittle.Shift[]
local function move_entries(lists, shifts)
  ---@type table<integer, number>
  local totals = { [0] = 0 }
  local buffer = vim.api.nvim_get_current_buf()
  for index, shift in ipairs(shifts) do
    totals[index] = totals[index - 1] + shift[2]
  end
  local function moved(line)
    local low, high = 0, #shifts
    while low < high do
      local middle = math.ceil((low + high) / 2)
      if shifts[middle][1] < line then
        low = middle
      else
        high = middle - 1
      end
    end
    return line + totals[low]
  end
  for _, list in ipairs(lists) do
    for _, item in ipairs(list.content.items) do
      item.lnum = item.bufnr == buffer and moved(item.lnum) or item.lnum
    end
  end
end

---Runs `take_steps`, which may fail half-way.
---@param steps whittle.Step[]
---@param order integer[] Their indexes, as they are taken.
---@param modifiers string The Ex modifiers in effect. Under `:lockmarks` no entry moves.
---@param take_steps function
---@param count_taken fun(): integer
function M.set_aside(steps, order, modifiers, take_steps, count_taken)
  local shifts = not modifiers:find("lockmarks") and all_shifts(steps, order)
  local lists = shifts and #shifts >= FEWEST_SHIFTS and long_lists() or {}
  if #lists == 0 then
    return take_steps()
  end
  local views = {}
  for _, window in ipairs(vim.fn.getwininfo()) do
    views[window.winid] = window.quickfix == 1 and windows.call(window.winid, vim.fn.winsaveview) or nil
  end
  scoped.under("noautocmd", function()
    for _, list in ipairs(lists) do
      list.set({ id = list.content.id, items = {} })
    end
  end)
  errors.finally(take_steps, function()
    move_entries(lists, all_shifts(steps, vim.list_slice(order, 1, count_taken())) or {})
    for _, list in ipairs(lists) do
      -- CTRL-C must not leave a list empty.
      repeat
      until interrupt.completes(list.set, list.content)
    end
    for window, view in pairs(views) do
      windows.call(window, function()
        vim.fn.winrestview(view)
      end)
    end
  end)
end

return M
