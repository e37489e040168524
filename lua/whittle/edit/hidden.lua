---Keeps the folds of a hidden buffer on their text.
---
---Neovim stores them with the window that last showed the buffer, and no change moves them there. So the
---change is made in an unseen window, whose folds replace the stored ones when those come back.
local errors = require("whittle.nvim.errors")
local folds = require("whittle.read.folds")
local scoped = require("whittle.nvim.scoped")
local views = require("whittle.edit.views")
local windows = require("whittle.nvim.windows")

local M = {}

---By buffer, the folds that its window has stored.
---@type table<integer, whittle.Folds>
local stored = {}

---@param buffer integer
---@return integer? window Nothing where Neovim allows no new one.
local function open_unseen_window(buffer)
  local place = { relative = "editor", row = 0, col = 0, width = 20, height = 1, hide = true, noautocmd = true }
  -- For an ordinary buffer, Neovim would look at its file and might ask about it.
  local ok, window = pcall(scoped.with_options, vim.bo[buffer], { buftype = "nowrite" }, function()
    return vim.api.nvim_open_win(buffer, false, place)
  end)
  return ok and window --[[@as integer]] or nil
end

---@param window integer
local function close(window)
  scoped.under("noautocmd", function()
    vim.api.nvim_win_hide(window)
  end)
end

---@param buffer integer
---@param moved whittle.Folds
local function hand_over_when_shown(buffer, moved)
  local group = vim.api.nvim_create_augroup("whittle.hidden", { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd({ "BufWinEnter", "BufUnload" }, {
    group = group,
    buffer = buffer,
    callback = function(event)
      local old = stored[buffer]
      stored[buffer] = nil
      vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
      if event.event == "BufWinEnter" and vim.deep_equal(folds.save().making, old.making) then
        folds.restore(moved)
      end
    end,
  })
end

---Runs `work`, which changes the buffer through `nvim_buf_call`.
---@param buffer integer
---@param work function
---@return any
function M.keeping_folds(buffer, work)
  local info = vim.fn.getbufinfo(buffer)[1]
  local was_shown = info and info.hidden == 1 and info.lastused > 0
  local outlasts_window = was_shown and vim.list_contains({ "", "hide" }, vim.bo[buffer].bufhidden)
  local window = outlasts_window and open_unseen_window(buffer)
  if not window then
    return work()
  end
  local before = windows.call(window, folds.save)
  if #before.making + #before.opening == 0 then
    close(window)
    return work()
  end
  return errors.finally(work, function()
    stored[buffer] = stored[buffer] or before
    hand_over_when_shown(buffer, windows.call(window, folds.save))
    close(window)
  end)
end

---Runs `work`, which changes the buffer through `nvim_buf_call`, and leaves every cursor and fold on its text.
---@param buffer integer
---@param work function
function M.unnoticed(buffer, work)
  M.keeping_folds(buffer, function()
    views.keeping(buffer, views.borrowed(buffer), work)
  end)
end

return M
