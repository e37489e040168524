---The files that the editor knows of.
local quickfix = require("whittle.read.quickfix")
local settings = require("whittle.read.settings")

local M = {}

---The one spelling of a path, without links and in the letter case that the disk has. The engine comes to
---a file by that, however the buffer or the current directory was reached.
---@param path string Its last parts need not exist yet.
---@return string
local function real(path)
  local found, parent = vim.uv.fs_realpath(path), vim.fn.fnamemodify(path, ":h")
  if found or parent == path or vim.fn.isabsolutepath(path) == 0 then
    return found or path
  end
  local real_parent = real(parent)
  return real_parent == parent and path or vim.fs.joinpath(real_parent, vim.fn.fnamemodify(path, ":t"))
end

---@param buffer integer
---@return whittle.Target
local function target_of(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return { path = real(name), buffer = vim.api.nvim_buf_is_loaded(buffer) and buffer or nil }
end

---@param buffer integer
---@return boolean
local function is_for_a_file(buffer)
  return buffer > 0 and vim.bo[buffer].buftype == "" and vim.fn.isdirectory(vim.api.nvim_buf_get_name(buffer)) == 0
end

---Each gives items with a `bufnr`, and perhaps with `entries` for the only lines that count.
---@type table<string, fun(): any[]>
local LISTS = {
  ["@args"] = function()
    return vim.tbl_map(function(name)
      return { bufnr = vim.fn.bufadd(name) }
    end, vim.fn.argv() --[[@as string[] ]])
  end,
  ["@buffers"] = function()
    return vim.fn.getbufinfo({ buflisted = 1 })
  end,
  ["@quickfix"] = quickfix.files,
}

---@param question whittle.Question.files
---@return whittle.Workspace
function M.answer(question)
  local loaded, listed = {}, {}
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    loaded[#loaded + 1] = vim.api.nvim_buf_is_loaded(buffer) and is_for_a_file(buffer) and target_of(buffer) or nil
  end
  for _, list in ipairs(question.lists) do
    for _, item in ipairs(LISTS[list]()) do
      if is_for_a_file(item.bufnr) then
        table.insert(listed, { target = target_of(item.bufnr), entries = item.entries })
      end
    end
  end
  return {
    directory = real(vim.fn.getcwd()),
    fileencodings = vim.go.fileencodings,
    fileformats = vim.go.binary and "unix" or vim.go.fileformats == "" and vim.go.fileformat or vim.go.fileformats,
    tables = settings.global_tables(),
    loaded = loaded,
    unsaved = vim.tbl_filter(function(target)
      return vim.bo[target.buffer].modified and not vim.uv.fs_stat(target.path)
    end, loaded),
    listed = listed,
  }
end

return M
