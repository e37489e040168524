---Shows how far long work has come.
local M = {}

local QUIET_MS, INTERVAL_MS = 500, 200

---@class whittle.Progress
---@field started_ms number
---@field shown_ms? number
---@field is_hidden? boolean

---@return number
function M.now_ms()
  return vim.uv.hrtime() / 1e6
end

---@param is_hidden? boolean
---@return whittle.Progress
function M.new(is_hidden)
  return { started_ms = M.now_ms(), is_hidden = is_hidden }
end

---@param progress whittle.Progress
---@param activity string
---@param fraction number
function M.show(progress, activity, fraction)
  local now = M.now_ms()
  if
    progress.is_hidden
    or now < (progress.shown_ms and progress.shown_ms + INTERVAL_MS or progress.started_ms + QUIET_MS)
  then
    return
  end
  progress.shown_ms = now
  -- Without the redraw each message would scroll, and end in a hit-enter prompt.
  vim.cmd.redraw()
  vim.api.nvim_echo({ { ("whittle: %s %d%%"):format(activity, 100 * math.min(fraction, 1)) } }, false, {})
end

---@param progress whittle.Progress
function M.finish(progress)
  if progress.shown_ms then
    vim.api.nvim_echo({ { "" } }, false, {})
    vim.cmd.redraw()
  end
end

return M
