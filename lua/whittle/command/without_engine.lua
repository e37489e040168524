---The subcommands that must work when the engine does not.
local actions = require("whittle.actions")
local build = require("whittle.command.build")
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")
local history = require("whittle.edit.history")
local process = require("whittle.engine.process")

local M = {}

---@param name string Of a subcommand, an action, a key or an option; or empty.
local function help(name)
  local prefixes = actions[name] and { "whittle-" } or { ":Whittle-", "whittle-", "whittle-config-" }
  for _, prefix in ipairs(prefixes) do
    local tags = vim.fn.getcompletion(name == "" and "whittle.txt" or prefix .. name:gsub("=$", ""), "help")
    if #tags > 0 then
      return vim.cmd.help({ tags[1], magic = { file = false, bar = false } })
    end
  end
  local has_tags = vim.fn.getcompletion("whittle.txt", "help")[1]
  errors.raise(has_tags and "no help for `%s`" or "the help has no tags yet; run :helptags ALL", vim.fn.strtrans(name))
end

local function restart()
  process.restart(config.get().bin)
end

---By a pattern for the name and the argument, as the table in `src/command/ops/mod.rs` has them.
---@type table<string, function>
local SUBCOMMANDS = {
  [ [[b%[uild](!?)]] ] = build.command,
  [ [[u%[ndo]()]] ] = history.undo,
  [ [[res%[tart]()]] ] = restart,
  [ [[h%[elp]>\s*([^ |"]*)]] ] = help,
}

---@param line string
---@param call whittle.CommandCall
---@return boolean has_run
function M.run(line, call)
  for pattern, run in pairs(line:find("^%s*[bhru]") and SUBCOMMANDS or {}) do
    local parts = vim.fn.matchlist(line, [[\C\v^\s*]] .. pattern .. [[\s*%(".*|(\|.*))?$]])
    if parts[1] then
      run(parts[2])
      call.rest = parts[3] ~= "" and parts[3]:sub(2) or nil
      return true
    end
  end
  return false
end

return M
