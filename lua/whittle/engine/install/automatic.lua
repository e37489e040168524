---The fetch that starts by itself when an engine is first needed, and what it tells the user.
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")
local fetch = require("whittle.engine.install.fetch")
local install = require("whittle.engine.install")
local system = require("whittle.engine.install.system")

local M = {}

local FETCHING = "whittle: the engine is being fetched from the plugin's origin"

---The latest. While it is remembered, no key starts another.
---@type whittle.Fetch?
local attempt
---What has been said of it.
---@type table<string, boolean>
local said = {}

---@return boolean
function M.is_allowed()
  local is_compiling = install.is_running and not fetch.is_active()
  return not is_compiling and install.may_fetch(config.get()) and system.has_sources()
end

function M.forget()
  attempt = attempt and not attempt.is_done and attempt or nil
end

---@return string? line Why there is no engine yet.
local function status()
  if attempt and attempt.failure then
    return "whittle: " .. fetch.worded(attempt.failure)
  end
  return attempt and not attempt.is_done and FETCHING or nil
end

---Whether this module tells the user of that problem, so that a key need not.
---@param line string
---@return boolean
function M.tells_of(line)
  return line == status()
end

---Says how things stand, once. `:Whittle build` speaks for itself.
local function tell()
  local line = status()
  if not line or said[line] or install.is_running then
    return
  elseif vim.fn.mode() == "c" then
    vim.api.nvim_create_autocmd("CmdlineLeave", { once = true, callback = vim.schedule_wrap(tell) })
    return
  end
  said[line] = true
  if line == FETCHING then
    vim.cmd.redraw()
    vim.api.nvim_echo({ { line } }, true, {})
  else
    errors.from_background(line, errors.warn)
  end
end

---@param on_fetched function
local function begin(on_fetched)
  said = {}
  attempt = fetch.start(function(failure)
    if failure then
      return tell()
    end
    on_fetched()
    if said[FETCHING] and vim.fn.mode() ~= "c" then
      vim.cmd.redraw()
      vim.api.nvim_echo({ { "whittle: the engine is ready" } }, false, {})
    end
  end)
end

---For a key, which never waits.
---@param on_fetched function
---@return string? line Why there is no engine yet.
function M.start(on_fetched)
  -- The command that is being typed may be `:Whittle build!`.
  if not attempt and vim.fn.mode() ~= "c" then
    begin(on_fetched)
    vim.schedule(tell)
  end
  return status()
end

---For a command. It raises what Neovim would, if the user presses CTRL-C.
---@param on_fetched function
---@param has_old_engine boolean That one will do if the fetch fails, so a failure is only a warning.
---@return string? line Why the fetch has failed.
function M.wait(on_fetched, has_old_engine)
  if not attempt or (attempt.is_done and not has_old_engine) then
    begin(on_fetched)
  end
  local own = assert(attempt)
  if not own.is_done then
    tell()
    -- Only fast events run here, and those cannot touch a buffer.
    vim.wait(2 ^ 30, function()
      return own.is_done == true
    end, 10, true)
    local is_interrupted = not own.is_done
    fetch.cancel(own)
    -- The command's own report comes next, and nothing is to cover it or scroll.
    said = { [is_interrupted and status() or ""] = true }
    vim.api.nvim_echo({ { "" } }, false, {})
    vim.cmd.redraw()
    if is_interrupted then
      error(errors.INTERRUPT, 0)
    end
  end
  local line = status()
  if line and not has_old_engine then
    said[line] = true
  end
  return line
end

return M
