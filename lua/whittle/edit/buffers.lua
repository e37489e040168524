---An edit of many buffers: loads them, and takes it back in all or in none.
local errors = require("whittle.nvim.errors")
local regions = require("whittle.read.regions")
local scoped = require("whittle.nvim.scoped")

local M = {}

---@class whittle.Batch
---@field loaded table<integer, string> For each buffer that it loaded, the command that takes that back.
---@field changed table<integer, { before: number, after: number }> With their `changenr()`.

---@return whittle.Batch
function M.new()
  return { loaded = {}, changed = {} }
end

---Adds it under the short name that `:edit` would give it, where that cannot be misread.
---@param path string
---@return integer buffer
function M.add(path)
  local short = vim.fn.fnamemodify(path, ":.")
  return vim.fn.bufadd(short:find("^%w") and short or path)
end

---@param batch whittle.Batch
---@param path string
---@return integer buffer
function M.load(batch, path)
  local is_known, buffer = vim.fn.bufexists(path) == 1, M.add(path)
  if vim.api.nvim_buf_is_loaded(buffer) then
    return buffer
  elseif vim.fn.filereadable(path) == 0 then
    errors.raise("the file is gone or cannot be read")
  end
  batch.loaded[buffer] = is_known and "bunload! " or "bwipeout! "
  -- Its syntax would take longer than all the rest, so that waits until it is needed.
  -- `scoped.with_options` cannot set 'eventignore', which its `:noautocmd` puts back.
  local ignored = vim.go.eventignore
  vim.go.eventignore = ignored == "" and "Syntax" or ignored .. ",Syntax"
  errors.finally(function()
    scoped.with_options(vim.go, { shortmess = vim.go.shortmess .. "A" }, function()
      vim.fn.bufload(buffer)
    end)
  end, function()
    vim.go.eventignore = ignored
  end)
  vim.api.nvim_create_autocmd(
    "BufWinEnter",
    { buffer = buffer, once = true, nested = true, callback = regions.load_syntax }
  )
  -- A swap file gets another ending only if the usual one is taken.
  if vim.fn.swapname(buffer):find("%.s[a-w][a-oq-z]$") then
    errors.raise("another editor has a swap file for it")
  end
  return buffer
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
    span = { before = vim.fn.undotree().seq_cur, after = -1 }
    batch.changed[buffer] = span
  end
  return errors.finally(work, function()
    span.after = vim.fn.undotree().seq_cur
  end, ...)
end

---@param batch whittle.Batch
local function go_back(batch)
  for buffer, span in pairs(batch.changed) do
    repeat
      local ok, problem = pcall(vim.api.nvim_buf_call, buffer, function()
        vim.api.nvim_command("silent keepjumps undo " .. span.before)
      end)
    until ok or not errors.is_interrupt(problem)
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
  for buffer, command in pairs(batch.loaded) do
    if #vim.fn.win_findbuf(buffer) == 0 then
      pcall(vim.api.nvim_command, "silent " .. command .. buffer)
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

---`:Whittle undo`.
function M.undo()
  if not last then
    return errors.raise("no edit across files to take back")
  end
  for buffer, span in pairs(last.changed) do
    local name = vim.fn.strtrans(vim.fn.fnamemodify(vim.fn.bufname(buffer), ":."))
    if not vim.api.nvim_buf_is_loaded(buffer) then
      errors.raise("%s has been unloaded since", name == "" and "buffer " .. buffer or name)
    elseif not vim.list_contains({ span.before, span.after }, vim.fn.undotree(buffer).seq_cur) then
      errors.raise("%s has been changed since", name)
    elseif not vim.bo[buffer].modifiable then
      errors.raise("%s is not modifiable", name)
    end
  end
  go_back(last)
  local count = vim.tbl_count(last.changed)
  last = nil
  vim.api.nvim_echo({ { ("taken back in %d file%s"):format(count, count == 1 and "" or "s") } }, true, {})
end

return M
