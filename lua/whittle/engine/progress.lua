---Shows how far long work has come, and lets CTRL-C stop it.
local errors = require("whittle.nvim.errors")

local M = {}

local QUIET_MS, INTERVAL_MS = 500, 200
---How often to look for CTRL-C.
local LOOK_MS = 30
---Roughly how fast Neovim reads and writes, which it does without a pause.
local ROWS_PER_MS = 3000

---@class whittle.Progress
---@field started_ms number
---@field looked_ms number
---@field shown_ms? number
---@field is_hidden? boolean
---@field percent? integer Of a larger work; it is shown instead of that of its parts.

---@return number
function M.now_ms()
  return vim.uv.hrtime() / 1e6
end

---@param is_hidden? boolean
---@return whittle.Progress
function M.new(is_hidden)
  local now = M.now_ms()
  return { started_ms = now, looked_ms = now, is_hidden = is_hidden }
end

---Long work calls this often. It raises what Neovim would, if the user has pressed CTRL-C.
---@param progress whittle.Progress
---@param activity string
---@param fraction number
---@param rows_ahead? number How many rows go to or from a file before the next call.
function M.pass(progress, activity, fraction, rows_ahead)
  local now = M.now_ms()
  local next_ms = now + (rows_ahead or 0) / ROWS_PER_MS
  if next_ms < progress.looked_ms + LOOK_MS then
    return
  end
  progress.looked_ms = now
  local due_ms = progress.shown_ms and progress.shown_ms + INTERVAL_MS or progress.started_ms + QUIET_MS
  if next_ms >= due_ms and not progress.is_hidden then
    progress.shown_ms = now
    -- Without the redraw each message would scroll, and end in a hit-enter prompt.
    vim.cmd.redraw()
    vim.api.nvim_echo(
      { { ("whittle: %s %d%%"):format(activity, progress.percent or 100 * math.min(fraction, 1)) } },
      false,
      {}
    )
  end
  -- Only fast events run here, and those cannot touch a buffer.
  if select(2, vim.wait(0, nil, 1, true)) == -2 then
    error(errors.INTERRUPT, 0)
  end
end

---@param progress whittle.Progress
function M.finish(progress)
  if progress.shown_ms then
    vim.api.nvim_echo({ { "" } }, false, {})
    vim.cmd.redraw()
  end
end

return M
