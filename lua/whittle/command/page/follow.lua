---Notes how a view's source changes, and has its file checked while the view is shown.
local scoped = require("whittle.nvim.scoped")

local M = {}

local CHECK_MS = 1000
---After a slow check it waits so many times as long, so that the editor stays free for the user.
local REST_FACTOR = 5
---A burst of changes, such as typing, is shown as one.
local GATHER_MS = 50

---@class whittle.Follower
---@field buffer integer
---@field on_rows fun(first: integer, old_end: integer, new_end: integer) Hears of each change at once.
---@field update function Shows the changes. It is called only when that is safe, and while the view is shown.
---@field change? whittle.SourceChange All of them since `M.take_change`.
---@field rows integer How many the buffer has, going by the changes.
---@field tick integer
---@field timer? uv.uv_timer_t
---@field is_attached? boolean
---@field is_due? boolean An update is on its way.
---@field is_stopped? boolean
---@field autocommand? integer

---On the command line a preview may be in the buffer, and at a prompt a command is half done.
---@return boolean
local function is_editor_busy()
  return vim.fn.mode(true):find("^[cr!]") ~= nil or vim.fn.mode(true):find("^no") ~= nil
end

---@param follower whittle.Follower
function M.update_soon(follower)
  if follower.timer and not follower.is_due then
    follower.is_due = true
    vim.defer_fn(function()
      follower.is_due = false
      if follower.timer and not is_editor_busy() then
        follower.update()
      end
    end, GATHER_MS)
  end
end

---@param follower whittle.Follower
---@param reloaded_from? string
local function note_all_changed(follower, reloaded_from)
  follower.change = { same_above = 0, same_below = 0, reloaded_from = reloaded_from, has_crlf = false }
  if vim.api.nvim_buf_is_loaded(follower.buffer) then
    follower.rows = vim.api.nvim_buf_line_count(follower.buffer)
    follower.tick = vim.api.nvim_buf_get_changedtick(follower.buffer)
  end
  M.update_soon(follower)
end

---@param follower whittle.Follower
local function attach(follower)
  follower.is_attached = follower.is_attached
    or vim.api.nvim_buf_attach(follower.buffer, false, {
      on_lines = function(_, _, tick, first, old_end, new_end)
        if follower.is_stopped then
          return true
        end
        follower.rows, follower.tick = follower.rows + new_end - old_end, tick or follower.tick
        local so_far = follower.change or { same_above = first, same_below = follower.rows }
        follower.change = {
          same_above = math.min(so_far.same_above, first) --[[@as integer]],
          same_below = math.max(math.min(so_far.same_below, follower.rows - new_end), 0),
          has_crlf = false,
        }
        follower.on_rows(first, old_end, new_end)
        M.update_soon(follower)
      end,
      on_changedtick = function(_, _, tick)
        follower.tick = tick
      end,
      on_reload = function()
        note_all_changed(follower, vim.api.nvim_buf_get_name(follower.buffer))
      end,
      on_detach = function()
        follower.is_attached = false
        note_all_changed(follower)
      end,
    })
end

---@param buffer integer
---@param on_rows fun(first: integer, old_end: integer, new_end: integer)
---@param update function
---@return whittle.Follower
function M.start(buffer, on_rows, update)
  local rows, tick = vim.api.nvim_buf_line_count(buffer), vim.api.nvim_buf_get_changedtick(buffer)
  ---@type whittle.Follower
  local follower = { buffer = buffer, on_rows = on_rows, update = update, rows = rows, tick = tick }
  attach(follower)
  -- `:edit` detaches, and `:recover` tells no listener.
  follower.autocommand = vim.api.nvim_create_autocmd("BufReadPost", {
    buffer = buffer,
    callback = function()
      attach(follower)
      note_all_changed(follower, vim.api.nvim_buf_get_name(buffer))
    end,
  })
  return follower
end

---What has changed since the last call. The source must be loaded.
---@param follower whittle.Follower
---@return whittle.SourceChange?
function M.take_change(follower)
  local buffer = follower.buffer
  local is_reloaded = follower.change and follower.change.reloaded_from and not vim.bo[buffer].modified
  local is_unannounced = follower.tick ~= vim.api.nvim_buf_get_changedtick(buffer) and not is_reloaded
  if is_unannounced or follower.rows ~= vim.api.nvim_buf_line_count(buffer) or not follower.is_attached then
    attach(follower)
    note_all_changed(follower)
  end
  local change = follower.change
  follower.change, follower.tick = nil, vim.api.nvim_buf_get_changedtick(buffer)
  if change then
    change.has_crlf = vim.bo[buffer].fileformat == "dos"
  end
  return change
end

---Only where Neovim reloads without a question, which a timer must not raise.
---@param buffer integer
local function reload_if_changed(buffer)
  local may_reload = scoped.in_buffer(buffer, function()
    return vim.o.autoread and not vim.bo.modified and vim.bo.buftype == ""
  end, nil)
  if may_reload and vim.fn.filereadable(vim.api.nvim_buf_get_name(buffer)) == 1 then
    pcall(vim.api.nvim_command, "silent checktime " .. buffer)
  end
end

---@param follower whittle.Follower
---@param wait_ms integer
local function check_after(follower, wait_ms)
  local function check()
    local started = vim.uv.hrtime()
    if follower.timer and not is_editor_busy() then
      if vim.api.nvim_buf_is_loaded(follower.buffer) then
        reload_if_changed(follower.buffer)
      end
      follower.update()
    end
    check_after(follower, math.max(CHECK_MS, math.floor((vim.uv.hrtime() - started) / 1e6 * REST_FACTOR)))
  end
  if follower.timer then
    -- The loop's clock has stood still while Neovim worked.
    vim.uv.update_time()
    follower.timer:start(wait_ms, 0, vim.schedule_wrap(check))
  end
end

---The view has come into a window, or left its last one.
---@param follower whittle.Follower
---@param is_shown boolean
function M.set_shown(follower, is_shown)
  if is_shown and not follower.timer then
    follower.timer = vim.uv.new_timer()
    check_after(follower, CHECK_MS)
  elseif follower.timer and not is_shown then
    follower.timer:close()
    follower.timer = nil
  end
end

---@param follower whittle.Follower
function M.stop(follower)
  M.set_shown(follower, false)
  -- A listener can only remove itself, when it is next called. Until then it must not hold on to the view.
  follower.is_stopped, follower.on_rows, follower.update = true, function() end, function() end
  pcall(vim.api.nvim_del_autocmd, follower.autocommand or -1)
end

return M
