---`:Whittle build`.
local binary = require("whittle.engine.binary")
local cargo = require("whittle.engine.cargo")
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")
local process = require("whittle.engine.process")

local M = {}

function M.command()
  if binary.is_being_built then
    errors.raise("the engine is being built already")
  end
  binary.is_being_built = true
  -- Windows cannot replace a program that runs.
  process.stop()
  cargo.build(binary.ROOT, function(line)
    if vim.fn.mode() ~= "c" then
      vim.cmd.redraw()
      vim.api.nvim_echo({ { vim.fn.strcharpart("whittle: building: " .. line, 0, vim.v.echospace) } }, false, {})
    end
  end, function(problem)
    binary.is_being_built = false
    errors.report(function()
      if problem then
        errors.raise("%s", problem)
      end
      local configured = config.get().bin
      local used = binary.find(configured)
      if used and vim.uv.fs_realpath(used) ~= vim.uv.fs_realpath(binary.BUILT) then
        local fix = configured and "unset `bin`" or "remove that"
        errors.raise("built, but %s is used instead; %s", used, fix)
      end
      process.restart(configured)
      vim.cmd.redraw()
      vim.api.nvim_echo({ { "whittle: the engine is built and running" } }, true, {})
    end)
  end)
end

return M
