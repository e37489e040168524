---The last edits across files, and the way back from each: `:Whittle undo`.
local errors = require("whittle.nvim.errors")
local load = require("whittle.read.load")
local renames = require("whittle.edit.renames")
local revert = require("whittle.edit.revert")
local swap = require("whittle.read.swap")
local versions = require("whittle.read.versions")

local M = {}

local MOST_ENTRIES = 100

---What one edit did to one buffer.
---@class whittle.BufferChange
---@field buffer integer
---@field name string The buffer's full name, in case it is wiped out.
---@field change number Its `changenr()` before the edit. Only the text tells whether that still leads back.
---@field before string The digest of its text.
---@field after string

---@class whittle.HistoryEntry
---@field buffers whittle.BufferChange[]
---@field renames whittle.Rename[]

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

---Loads the buffer if need be. With 'undofile' its history comes back, and after `:bdelete!` its earlier text.
---@param changed whittle.BufferChange
---@param loaded table<integer, true> Gets the buffer, if it was not loaded before.
local function bring_back(changed, loaded)
  if vim.api.nvim_buf_is_loaded(changed.buffer) then
    return load.refresh(changed.buffer)
  elseif vim.api.nvim_buf_is_valid(changed.buffer) then
    changed.name = vim.api.nvim_buf_get_name(changed.buffer)
  end
  if vim.fn.bufloaded(changed.name) == 0 and vim.fn.filereadable(changed.name) == 0 then
    refuse(changed, "has been unloaded since")
  end
  -- After `:bwipeout` it has another number.
  changed.buffer = load.file(changed.name, loaded)
  load.refresh(changed.buffer)
end

---Raises unless the buffer has the text that the edit left, or has its earlier text again.
---@param changed whittle.BufferChange
---@return boolean has_edit
local function check(changed)
  local buffer = changed.buffer
  local text = versions.note(buffer)
  if text == changed.before then
    return false
  elseif not versions.comes_from(buffer, text, changed.after) then
    if versions.comes_from(buffer, text, changed.before) then
      return false
    end
    refuse(changed, "has been changed since")
  elseif not vim.bo[buffer].modifiable then
    refuse(changed, "is not modifiable")
  elseif swap.is_contested(buffer) then
    refuse(changed, "has the swap file of another editor")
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
      if versions.note(changed.buffer) ~= changed.before then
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
  ---@type table<integer, true>, whittle.BufferChange[]
  local loaded, edited = {}, {}
  errors.finally(function()
    for _, changed in ipairs(entry.buffers) do
      bring_back(changed, loaded)
    end
    -- Only now, since loading runs autocommands, which may change any buffer.
    edited = vim.tbl_filter(check, entry.buffers)
    renames.run(renames.reversed(entry.renames))
    local ok, problem = pcall(take_back, edited)
    if not ok then
      renames.run(entry.renames)
      error(problem, 0)
    end
    for _, changed in ipairs(edited) do
      vim.bo[changed.buffer].buflisted, loaded[changed.buffer] = true, nil
    end
  end, function()
    for buffer in pairs(loaded) do
      load.give_up(buffer)
    end
  end)
  table.remove(entries)
  local report = #edited > 0 and { ("taken back in %d file%s"):format(#edited, #edited == 1 and "" or "s") } or {}
  report[#report + 1] = entry.renames[1] and "the moved files have their old names again"
  vim.api.nvim_echo(
    { { report[1] and table.concat(report, "; ") or "that edit had been taken back already" } },
    true,
    {}
  )
end

return M
