---The last edits across files, and the way back from each: `:Whittle undo`.
local errors = require("whittle.nvim.errors")
local load = require("whittle.read.load")
local revert = require("whittle.edit.revert")
local versions = require("whittle.read.versions")

local M = {}

local MOST_ENTRIES = 100

---What one edit did to one buffer.
---@class whittle.BufferChange
---@field buffer integer
---@field name string The buffer's full name, in case it is wiped out.
---@field change number Its `changenr()` before the edit. Only the text tells whether that still leads back.
---@field before whittle.Version
---@field after whittle.Version

---@class whittle.HistoryEntry
---@field buffers whittle.BufferChange[]

---The latest comes last.
---@type whittle.HistoryEntry[]
local entries = {}

---@param entry whittle.HistoryEntry
function M.add(entry)
  table.insert(entries, entry)
  if #entries > MOST_ENTRIES then
    table.remove(entries, 1)
  end
end

---@param changed whittle.BufferChange
---@param obstacle string
local function refuse(changed, obstacle)
  local name = vim.fn.strtrans(vim.fn.fnamemodify(changed.name, ":."))
  errors.raise("%s %s", changed.name == "" and "buffer " .. changed.buffer or name, obstacle)
end

---Raises unless the buffer has the text that the edit left, or has its earlier text again.
---@param changed whittle.BufferChange
---@return boolean has_edit
local function check(changed)
  -- After `:bwipeout`, the file comes back under another number.
  for _, other in ipairs(vim.api.nvim_buf_is_valid(changed.buffer) and {} or vim.api.nvim_list_bufs()) do
    if changed.name ~= "" and vim.api.nvim_buf_get_name(other) == changed.name then
      changed.buffer = other
    end
  end
  local buffer = changed.buffer
  if not vim.api.nvim_buf_is_loaded(buffer) then
    refuse(changed, "has been unloaded since")
  end
  load.refresh(buffer)
  local text = versions.digest(buffer)
  if changed.before[text] then
    return false
  elseif not changed.after[text] then
    refuse(changed, "has been changed since")
  elseif not vim.bo[buffer].modifiable then
    refuse(changed, "is not modifiable")
  elseif load.is_stale(buffer) then
    refuse(changed, "has been changed on disk since")
  end
  return true
end

---@param buffers whittle.BufferChange[]
local function take_back(buffers)
  ---@type table<integer, number>
  local left_at = {}
  local view = vim.fn.winsaveview()
  local ok, problem = pcall(function()
    for _, changed in ipairs(buffers) do
      left_at[changed.buffer] = vim.api.nvim_buf_call(changed.buffer, vim.fn.changenr)
      revert.to(changed.buffer, changed.change, true)
      if not changed.before[versions.digest(changed.buffer)] then
        refuse(changed, "has lost its undo history since")
      end
    end
  end)
  if not ok then
    for buffer, change in pairs(left_at) do
      pcall(revert.to, buffer, change)
    end
    vim.fn.winrestview(view)
    error(problem, 0)
  end
end

---`:Whittle undo`.
function M.undo()
  local entry = entries[#entries]
  if not entry then
    return errors.raise("no edit across files to take back")
  end
  take_back(vim.tbl_filter(check, entry.buffers))
  table.remove(entries)
  local count = #entry.buffers
  vim.api.nvim_echo({ { ("taken back in %d file%s"):format(count, count == 1 and "" or "s") } }, true, {})
end

return M
