---The Lua interface. The rest loads on first use.
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")

local M = {}

---The same as setting `vim.g.whittle`, except that a mistake raises at once.
---@param options? whittle.Options
function M.setup(options)
  vim.g.whittle = config.checked(options or {})
  -- init.lua runs before plugins do, and the user's later mappings should win over ours.
  vim.cmd.runtime("plugin/whittle.lua")
end

---Does what `<Plug>(whittle-NAME)` does, in the current mode.
---@param name string
---@param options? whittle.ActionOptions
function M.action(name, options)
  if not vim.g.loaded_whittle then
    vim.cmd.runtime("plugin/whittle.lua")
  end
  errors.rethrow(require("whittle.key").act, name, options or {})
end

---Runs what would follow `:Whittle`, without a report.
---@param line string
---@param options? whittle.ExecuteOptions
---@return whittle.Result
function M.execute(line, options)
  return errors.rethrow(require("whittle.command").execute, line, options or {})
end

---The lines that `:Whittle list` would list, each with its first match. No list, window or cursor changes.
---@param query string What would follow `list`, such as `/TODO/ in=comment files=.`.
---@param options? whittle.ExecuteOptions
---@return whittle.Item[] items Empty if no line satisfies the query.
function M.search(query, options)
  return errors.rethrow(require("whittle.command").search, query, options or {})
end

---The edit that a command would make, for `vim.lsp.util.apply_workspace_edit(edit, "utf-8")`.
---@param line string What would follow `:Whittle`.
---@param options? whittle.ExecuteOptions
---@return lsp.WorkspaceEdit
function M.plan(line, options)
  return errors.rethrow(require("whittle.command").plan, line, options or {})
end

return M
