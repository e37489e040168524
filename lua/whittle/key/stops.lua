---Keeps the stops that the engine has answered ahead. A request would cost more than all the rest of a press.
local editor = require("whittle.nvim.editor")
local request = require("whittle.key.request")

local M = {}

---All that the stops depend on.
---@type any[]?
local basis
---By the name of the action.
---@type table<string, whittle.Stops>
local known = {}

---Forgets the stops if anything has changed that they depend on.
---@param rules whittle.Rules
---@return boolean is_unchanged
local function refresh(rules)
  local present = { vim.api.nvim_get_current_buf(), vim.api.nvim_buf_get_changedtick(0), rules }
  if vim.deep_equal(present, basis) then
    return true
  end
  basis, known = present, {}
  return false
end

---@param stops whittle.Stops
---@param cursor whittle.Pos
---@param way 1|-1
---@return integer? index Of the first stop past the cursor, if the one before it is known too.
local function next_index(stops, cursor, way)
  local low, high = 0, #stops.rows + 1
  while high - low > 1 do
    local middle = math.floor((low + high) / 2)
    local rows_on = stops.rows[middle] - cursor[1]
    if way * (rows_on ~= 0 and rows_on or stops.cols[middle] - cursor[2]) > 0 then
      high = middle
    else
      low = middle
    end
  end
  return low > 0 and stops.rows[high] and high or nil
end

---Gives what `request.plan` does, without a request where it can.
---@param invocation whittle.Invocation
---@param count integer
---@return whittle.KeyReply
function M.plan(invocation, count)
  local action = invocation.action
  if count > 1 or action.kind ~= "motion" or not action.twin or vim.api.nvim_get_mode().mode ~= "n" then
    return request.plan(invocation, count)
  end
  local rules = request.rules(invocation)
  local is_unchanged, cursor, stops = refresh(rules), editor.cursor(), known[invocation.name]
  local index = stops and next_index(stops, cursor, action.direction == "forward" and 1 or -1)
  if not (stops and index) then
    -- The first press after an edit asks for none, since the next edit may well follow at once.
    local reply = request.plan(invocation, count, { rules = rules, wants_stops = is_unchanged })
    known[invocation.name] = reply.stops
    return reply
  end
  local row = stops.rows[index]
  if editor.closed_fold(cursor[1]) or (row ~= cursor[1] and editor.closed_fold(row)) then
    return request.plan(invocation, count, { rules = rules })
  end
  return {
    effect = { kind = "move", cursor = { row, stops.cols[index] } },
    press = { before = "", call = "take", after = "" },
    is_builtin = stops.are_builtin[index],
  }
end

return M
