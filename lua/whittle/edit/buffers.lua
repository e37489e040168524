---An edit of many buffers, which is kept in all or in none.
local history = require("whittle.edit.history")
local load = require("whittle.read.load")
local revert = require("whittle.edit.revert")
local versions = require("whittle.read.versions")

local M = {}

---@class whittle.Batch
---@field loaded table<integer, true> The buffers that were loaded for it.
---@field begun table<integer, { change: number, tick: integer, digest: string }> As they were before.
---@field renames? whittle.Rename[] Those that have been made.

---@return whittle.Batch
function M.new()
  return { loaded = {}, begun = {} }
end

local function end_undo_step()
  vim.cmd("noautocmd let &l:undolevels = &l:undolevels")
end

---Runs `work`, which changes the current buffer as a part of the batch.
---@param batch whittle.Batch
---@param work function
---@param ... any
---@return any
function M.change(batch, work, ...)
  local buffer = vim.api.nvim_get_current_buf()
  if not batch.begun[buffer] then
    end_undo_step()
    batch.begun[buffer] = { change = vim.fn.changenr(), tick = vim.b.changedtick, digest = versions.note(buffer) }
  end
  return work(...)
end

---@param batch whittle.Batch
---@return integer[]
local function changed_buffers(batch)
  local buffers = {}
  for buffer, start in vim.spairs(batch.begun) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.api.nvim_buf_get_changedtick(buffer) ~= start.tick then
      table.insert(buffers, buffer)
    end
  end
  return buffers
end

---@param batch whittle.Batch
local function keep(batch)
  ---@type whittle.HistoryEntry
  local entry = { buffers = {}, renames = batch.renames or {} }
  for _, buffer in ipairs(changed_buffers(batch)) do
    local start = batch.begun[buffer]
    vim.api.nvim_buf_call(buffer, end_undo_step)
    vim.bo[buffer].buflisted, batch.loaded[buffer] = true, nil
    table.insert(entry.buffers, {
      buffer = buffer,
      name = vim.api.nvim_buf_get_name(buffer),
      change = start.change,
      before = start.digest,
      after = versions.note(buffer),
    })
  end
  if #entry.buffers + #entry.renames > 0 then
    history.add(entry)
  end
end

---Keeps the changes or takes them back, and unloads what was loaded for nothing.
---@param batch whittle.Batch
---@param keeps boolean
function M.finish(batch, keeps)
  if keeps then
    keep(batch)
  else
    for _, buffer in ipairs(changed_buffers(batch)) do
      pcall(revert.to, buffer, batch.begun[buffer].change)
    end
  end
  for buffer in pairs(batch.loaded) do
    load.give_up(buffer)
  end
end

return M
