---Hands the engine many lines: through the API, or through a file.
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local internals = require("whittle.nvim.internals")
local scoped = require("whittle.nvim.scoped")

local M = {}

---A name in Neovim's private temporary directory; whatever starts with it goes when the job ends.
---@param job whittle.Job
---@return string?
function M.temporary_path(job)
  local ok, path = pcall(vim.fn.tempname)
  if not ok or path == "" then
    return nil
  end
  table.insert(job.cleanups, function()
    local folder, own = vim.fs.dirname(path), vim.fs.basename(path) .. "-"
    for name in vim.fs.dir(folder) do
      if vim.startswith(name, own) then
        vim.uv.fs_unlink(vim.fs.joinpath(folder, name))
      end
    end
  end)
  return path .. "-"
end

---@param question whittle.Question.lines
---@return string
function M.runs(question)
  local runs = {}
  for index, rows in ipairs(question.runs) do
    runs[index] = table.concat(vim.api.nvim_buf_get_lines(0, rows[1], rows[2], true), "\n")
  end
  return table.concat(runs, "\n")
end

---@param question whittle.Question.slice
---@return whittle.Slice
function M.slice(question)
  local file = internals.are_reached and io.open(question.path, "r+b")
  if not file then
    return { rows = 0, bytes = 0 }
  end
  local rows, bytes = internals.write_lines(file, question.first, question["end"], question.bytes)
  return { rows = file:close() and rows or 0, bytes = bytes }
end

---@param rows whittle.Question.dump
---@return whittle.Dump
function M.dump(rows)
  -- A range is widened to closed folds.
  local ok, problem = pcall(scoped.without_folds, function()
    assert(io.open(rows.path, "w")):close()
    local command = ("lockmarks %d,%dwrite ++bin ++ff=unix ++enc=utf-8"):format(rows.first + 1, rows["end"])
    scoped.file_command(command, rows.path)
  end)
  if not ok and errors.is_interrupt(problem) then
    error(problem, 0)
  end
  return { is_written = ok, bytes = editor.bytes_of(rows.first, rows["end"]) }
end

return M
