---When a key falls back on its built-in twin it says why once, not at every press.
local automatic = require("whittle.engine.install.automatic")
local errors = require("whittle.nvim.errors")

local M = {}

---@type string?
local last_problem

function M.note_success()
  last_problem = nil
end

---Warns of a broken engine.
---@param problem string
---@return boolean is_unsaid It is new and of another kind, for the caller to raise.
function M.note(problem)
  local is_new = problem ~= last_problem and not automatic.tells_of(problem)
  last_problem = problem
  if is_new and errors.blames_engine(problem) then
    local longer = problem .. " (using the built-in keys)"
    errors.warn(#longer < vim.v.echospace and longer or problem)
    return false
  end
  return is_new
end

return M
