---Runs `tidy` before a write, which it never keeps from happening.
local command = require("whittle.command")
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local process = require("whittle.engine.process")
local saved = require("whittle.read.saved")
local settings = require("whittle.read.settings")

local M = {}

---@type string?
local last_problem

---Whether `tidy` leaves blanks on the cursor line for now, because the user is typing there.
---@return boolean
local function spares_blanks()
  local line = vim.api.nvim_get_current_line()
  return settings.for_blanks(config.get()).spared_row ~= nil and not line:find("[!-~]$")
end

local function tidy()
  local scope = config.blanks(config.get()).on_save
  local tree = scope and vim.fn.undotree() or {}
  -- A change now would lose what can be redone.
  if scope and editor.is_ordinary() and tree.seq_cur == tree.seq_last then
    -- Unlike a command, a write does not wait for the engine to be fetched.
    process.get(config.get().bin, process.PATIENCE_MS.command, true)
    command.execute(scope == "changed" and "tidy lines=changed" or "tidy", {})
    if scope == "changed" and spares_blanks() then
      saved.hold()
    else
      saved.release()
    end
  end
end

function M.run()
  local ok, result = pcall(tidy)
  local problem = not ok and errors.worded(result) or nil
  if problem and problem ~= last_problem then
    -- After the report of the write, which would hide it.
    vim.schedule(function()
      vim.cmd.redraw()
      errors.warn(problem)
    end)
  end
  last_problem = problem
end

return M
