---`search()` and `plan()`: what a command would list or change, in the shapes that Neovim's functions take.
local across = require("whittle.command.across")
local config = require("whittle.config")
local engine = require("whittle.engine")
local request = require("whittle.command.request")

local M = {}

---A line that `search()` has found, as `setqflist()` takes it. Lines and byte columns count from 1.
---@class whittle.Item
---@field bufnr? integer If the file is loaded.
---@field filename? string The full path, unless the buffer has no name.
---@field lnum integer
---@field col integer
---@field end_lnum integer
---@field end_col integer The column after the match.
---@field text string The line.

---@param purpose "search"|"plan"
---@param line string
---@param call whittle.CommandCall
---@return whittle.Exported[]
local function exported(purpose, line, call)
  return engine.with_job(purpose, function(job)
    return across.read(function(answer)
      local options = config.get()
      return engine.run(job, options.bin, request.new(line, options, call), answer)
    end, job, call)
  end)
end

---@param target whittle.Target
---@return integer? buffer Unless it was loaded only to be read, or not at all.
---@return string path
local function whereabouts(target)
  local buffer = target.buffer
  if buffer and vim.api.nvim_buf_is_loaded(buffer) then
    return buffer, vim.api.nvim_buf_get_name(buffer)
  end
  return nil, target.path or ""
end

---@param query string
---@param call whittle.CommandCall
---@return whittle.Item[]
function M.search(query, call)
  local items = {}
  for _, file in ipairs(exported("search", query, call)) do
    local buffer, path = whereabouts(file.target)
    for _, span in ipairs(file.spans) do
      local start, stop = span[1], span[2]
      table.insert(items, {
        bufnr = buffer,
        filename = path ~= "" and path or nil,
        lnum = start[1] + 1,
        col = start[2] + 1,
        end_lnum = stop[1] + 1,
        end_col = stop[2] + 1,
        text = span[3],
      })
    end
  end
  return items
end

---@param span [whittle.Pos, whittle.Pos, string]
---@return lsp.TextEdit
local function text_edit(span)
  local start, stop = span[1], span[2]
  return {
    range = { start = { line = start[1], character = start[2] }, ["end"] = { line = stop[1], character = stop[2] } },
    newText = span[3],
  }
end

---@param line string
---@param call whittle.CommandCall
---@return lsp.WorkspaceEdit
function M.plan(line, call)
  local changes = vim.empty_dict()
  for _, file in ipairs(exported("plan", line, call)) do
    local buffer, path = whereabouts(file.target)
    changes[buffer and vim.uri_from_bufnr(buffer) or vim.uri_from_fname(path)] = vim.tbl_map(text_edit, file.spans)
  end
  return { changes = changes }
end

return M
