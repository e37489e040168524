---`:Whittle build`.
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")
local install = require("whittle.engine.install")
local cargo = require("whittle.engine.install.cargo")
local process = require("whittle.engine.process")
local store = require("whittle.engine.install.store")

local M = {}

---@param line string
local function show_progress(line)
  if vim.fn.mode() ~= "c" then
    vim.cmd.redraw()
    vim.api.nvim_echo({ { vim.fn.strcharpart("whittle: building: " .. line, 0, vim.v.echospace) } }, false, {})
  end
end

---@param problem? string
---@param origin? "fetched"|"compiled"
local function start_engine(problem, origin)
  vim.cmd.redraw()
  if problem then
    errors.raise("%s", problem)
  end
  local configured = config.get().bin
  local used = process.restart(configured).binary.path
  if origin == "compiled" and vim.uv.fs_realpath(used) ~= vim.uv.fs_realpath(cargo.ENGINE) then
    errors.raise("built, but %s is used instead; %s", used, configured and "unset `bin`" or "remove that")
  end
  local line = ("whittle: the engine is %s and running"):format(origin == "fetched" and "fetched" or "built")
  vim.api.nvim_echo({ { line .. (store.was_updated() and "; restart Neovim" or "") } }, true, {})
end

---@param bang string `!` or nothing.
function M.command(bang)
  if install.is_running then
    errors.raise("the engine is being built already")
  end
  install.start(bang == "" and install.may_fetch(config.get()), show_progress, function(problem, origin)
    local ok, raised = pcall(start_engine, problem, origin)
    if not ok then
      errors.from_background(errors.worded(raised), errors.echo)
    end
  end)
end

return M
