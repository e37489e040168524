---`:Whittle tally`: its table, and the way from a row to its lines.
local errors = require("whittle.nvim.errors")
local outcome = require("whittle.command.outcome")
local pages = require("whittle.command.page")
local placement = require("whittle.command.page.placement")
local scoped = require("whittle.nvim.scoped")
local views = require("whittle.command.page.view")

local M = {}

---@class whittle.OpenTally: whittle.PlacedPage
---@field origin integer The buffer that the counted lines come from, also if a view showed them.
---@field steps whittle.ViewStep[] Those that lead from there to the counted lines. The last is the tally itself.

---@param page whittle.OpenPage
local function visit(page)
  local tally = page --[[@as whittle.OpenTally]]
  local reply = pages.send(tally, "visit")
  local group = reply.side_effect --[[@as whittle.SideEffect.view_group?]]
  if not group then
    return
  elseif not vim.api.nvim_buf_is_loaded(tally.origin) then
    errors.raise("the source of this tally has been unloaded")
  end
  local steps = vim.deepcopy(tally.steps)
  steps[#steps].group = { keys = group.keys, text = group.text }
  views.show(tally.origin, steps, { words = tally.call.words })
end

---@type whittle.PageKey[]
local KEYS = {
  { keys = "<CR>", help = "show the lines of this row", run = visit },
  { keys = "G", help = "go to the rarest ones" },
  { keys = ":e", help = "count again" },
  { keys = "q", help = "close the tally", run = placement.close },
}

---In the buffer that is counted.
---@param tally whittle.OpenTally
---@param action whittle.PageAction
---@param rows? [integer, integer]
---@return whittle.CommandReply
local function count(tally, action, rows)
  local reply = pages.send(tally, action, nil, { range = tally.call.range, words = tally.call.words })
  local view = views.of(tally.source)
  tally.origin = view and view.source or tally.source
  tally.steps = view and vim.deepcopy(vim.list_slice(view.steps, 1, view.depth)) or {}
  table.insert(tally.steps, views.step(tally.line, tally.call, rows))
  return reply
end

local function highlight_counts()
  vim.cmd([[syntax match Number /^\d\+/ | syntax match Special /\*/]])
end

---For `execute()` it opens nothing, and the reply has the groups.
---@param line string
---@param call whittle.CommandCall
---@param rows? [integer, integer]
---@return whittle.CommandReply
function M.open(line, call, rows)
  local tally = pages.new(line, call) --[[@as whittle.OpenTally]]
  local ok, reply = pcall(function()
    local counted = count(tally, call.is_quiet and "groups" or "open", rows)
    if counted.page and counted.page.content then
      placement.open(tally, "tally", counted.page.content, KEYS)
    end
    -- The decoder marks its tables, which would show when a caller prints them.
    for _, group in ipairs(counted.groups or {}) do
      setmetatable(group --[[@as table]], nil)
    end
    return counted
  end)
  if not (ok and tally.buffer) then
    pages.forget(tally)
  end
  if not ok then
    error(reply, 0)
  end
  ---@cast reply whittle.CommandReply
  if not tally.buffer then
    return reply
  end
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  vim.wo[0][0].breakindent, vim.wo[0][0].breakindentopt = true, "shift:4"
  highlight_counts()
  local function count_again()
    if not vim.api.nvim_buf_is_loaded(tally.source) then
      errors.raise("the source of this tally has been unloaded")
    end
    scoped.in_buffer(tally.source, function()
      count(tally, "open", rows)
    end, nil)
    highlight_counts()
  end
  vim.api.nvim_create_autocmd("BufReadCmd", {
    buffer = tally.buffer,
    nested = true,
    callback = function()
      errors.report(count_again)
    end,
  })
  outcome.report(reply, {})
  return reply
end

return M
