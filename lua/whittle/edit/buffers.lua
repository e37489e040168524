---An edit of many buffers, which is taken back in all or in none.
local errors = require("whittle.nvim.errors")

local M = {}

---@class whittle.Batch
---@field loaded table<integer, true> The buffers that were loaded for it.
---@field changed table<integer, { before: number, after: number }> With their `changenr()`.

---@return whittle.Batch
function M.new()
  return { loaded = {}, changed = {} }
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
  local span = batch.changed[buffer]
  if not span then
    end_undo_step()
    local tree = vim.fn.undotree()
    -- The number outlasts a history that has been dropped.
    span = { before = tree.entries[1] and tree.seq_cur or 0, after = -1 }
    batch.changed[buffer] = span
  end
  return errors.finally(work, function()
    span.after = vim.fn.undotree().seq_cur
  end, ...)
end

---@param batch whittle.Batch
local function go_back(batch)
  for buffer, span in pairs(batch.changed) do
    local function undo()
      local change = vim.fn.undotree().seq_cur
      if change > span.before then
        vim.api.nvim_command("silent keepjumps undo")
      end
      return vim.fn.undotree().seq_cur < change
    end
    repeat
      local ok, result = pcall(vim.api.nvim_buf_call, buffer, undo)
      local has_moved, was_interrupted = ok and result, not ok and errors.is_interrupt(result)
    until not (has_moved or was_interrupted)
  end
end

---@type whittle.Batch?
local last

---Keeps the changes or takes them back, and unloads what was loaded for nothing.
---@param batch whittle.Batch
---@param keeps boolean
function M.finish(batch, keeps)
  if not keeps then
    go_back(batch)
  end
  for buffer, span in pairs(batch.changed) do
    if keeps and span.after ~= span.before then
      vim.api.nvim_buf_call(buffer, end_undo_step)
      vim.bo[buffer].buflisted, batch.loaded[buffer], last = true, nil, batch
    else
      batch.changed[buffer] = nil
    end
  end
  for buffer in pairs(batch.loaded) do
    if #vim.fn.win_findbuf(buffer) == 0 then
      -- Wiping it out would take the file's marks and jumps along.
      pcall(vim.api.nvim_command, "silent bunload! " .. buffer)
    end
  end
end

---Runs `work`, whose change to the current buffer goes on from the last batch if nothing else has come since.
---@param work function
function M.going_on(work)
  local span = last and last.changed[vim.api.nvim_get_current_buf()]
  local follows = span and span.after == vim.fn.undotree().seq_cur
  work()
  if span and follows then
    span.after = vim.fn.undotree().seq_cur
  end
end

---@param buffer integer
---@param span { before: number, after: number }
---@return string?
local function obstacle_to_undo(buffer, span)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return "has been unloaded since"
  end
  local tree = vim.fn.undotree(buffer)
  if tree.seq_cur ~= span.before and tree.seq_cur ~= span.after then
    return "has been changed since"
  elseif tree.seq_cur == span.after and not tree.entries[1] then
    return "has lost its undo history since"
  elseif not vim.bo[buffer].modifiable then
    return "is not modifiable"
  end
end

---`:Whittle undo`.
function M.undo()
  if not last then
    return errors.raise("no edit across files to take back")
  end
  for buffer, span in pairs(last.changed) do
    local obstacle = obstacle_to_undo(buffer, span)
    if obstacle then
      local name = vim.fn.strtrans(vim.fn.fnamemodify(vim.fn.bufname(buffer), ":."))
      errors.raise("%s %s", name == "" and "buffer " .. buffer or name, obstacle)
    end
  end
  go_back(last)
  local count = vim.tbl_count(last.changed)
  last = nil
  vim.api.nvim_echo({ { ("taken back in %d file%s"):format(count, count == 1 and "" or "s") } }, true, {})
end

return M
