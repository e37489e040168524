---Under `:global`, a `:s` that the engine has handed back for one line serves for the next ones too.
local config = require("whittle.config")
local edit = require("whittle.edit")
local request = require("whittle.command.request")

local M = {}

---@type { state: any[], arguments: string, rest?: string }?
local known

---All that the engine's choice has depended on.
---@param line string
---@param manner whittle.Manner
---@return any[]
local function state(line, manner)
  local options = { manner.is_verbose, manner.keeppatterns, config.get().regex, vim.go.gdefault }
  return { line, options, vim.fn.getreg("/"), vim.v.hlsearch, request.memory.sub }
end

---@param line string
---@param reply whittle.CommandReply One that has been carried out.
---@param manner whittle.Manner
function M.note(line, reply, manner)
  local errand = reply.errand
  if errand and errand.is_reusable then
    ---@cast errand whittle.Errand.substitute
    known = { state = state(line, manner), arguments = errand.arguments, rest = reply.rest }
  end
end

---@param line string
---@param manner whittle.Manner
---@return boolean has_run Never for `execute()`, which counts the matches and reports nothing.
function M.run(line, manner)
  if not (known and manner.is_under_global) or manner.is_quiet then
    return false
  end
  local rows = request.rows_of(manner)
  if not (request.are_short(rows) and vim.deep_equal(known.state, state(line, manner))) then
    return false
  end
  manner.rest = known.rest
  edit.substitute(known.arguments, rows, manner)
  return true
end

return M
