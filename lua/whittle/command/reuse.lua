---Under `:global`, a `:s` that the engine has handed back for one line serves for the next ones too.
local config = require("whittle.config")
local edit = require("whittle.edit")
local request = require("whittle.command.request")

local M = {}

---@type { state: any[], arguments: string, rest?: string }?
local known

---All that the engine's choice has depended on.
---@param line string
---@param call whittle.CommandCall
---@return any[]
local function state(line, call)
  local options = { call.is_verbose, call.keeppatterns, config.get().regex, vim.go.gdefault }
  return { line, options, vim.fn.getreg("/"), vim.v.hlsearch, request.memory.sub }
end

---@param line string
---@param reply whittle.CommandReply One that has been carried out.
---@param call whittle.CommandCall
function M.note(line, reply, call)
  local side_effect = reply.side_effect
  if side_effect and side_effect.is_reusable then
    ---@cast side_effect whittle.SideEffect.substitute
    known = { state = state(line, call), arguments = side_effect.arguments, rest = reply.rest }
  end
end

---@param line string
---@param call whittle.CommandCall
---@return boolean has_run Never for `execute()`, which counts the matches and reports nothing.
function M.run(line, call)
  if not (known and call.is_under_global) or call.is_quiet then
    return false
  end
  local rows = request.rows_of(call)
  if not (request.are_short(rows) and vim.deep_equal(known.state, state(line, call))) then
    return false
  end
  call.rest = known.rest
  edit.substitute(known.arguments, rows, call)
  return true
end

return M
