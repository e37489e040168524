---The one way from an Ex command, a key or 'operatorfunc' back into a Lua closure.
local errors = require("whittle.nvim.errors")

local M = {}

---A slot holds its function until the slot is used again.
---@type table<string, function>
M.slots = {}

---@param slot string
---@param work function
---@return string name Of `work`, for `:lua` and `v:lua`.
function M.name(slot, work)
  M.slots[slot] = work
  return "require'whittle.nvim.callback'.slots." .. slot
end

---@param slot string
---@param work function
---@return string keys They run `work`, whose error is shown as one line.
function M.keys(slot, work)
  local name = M.name(slot, function()
    errors.report(work)
  end)
  return "<Cmd>lua " .. name .. "()<CR>"
end

return M
